import type { Project } from '../../syntax/project.js';
import type { TextEdit } from '../text-edits.js';
import type { Mention } from './mention.js';

/** The new path of each file that moves. */
export type Moves = ReadonlyMap<string, string>;

/** A file that has to stay where it is. */
export interface Pin {
  path: string;
  reason: string;
}

/** What one file needs so that the moves break nothing: edits, or that some moves are given up. */
export interface Adjustment {
  edits: TextEdit[];
  pins: Pin[];
}

export interface ModuleAdjustment extends Adjustment {
  /** What its imports may mean, where the resolver cannot say. */
  mentions: Mention[];
  /** The offsets of the strings that are imports, and so are no mere mentions. */
  handled: number[];
}

export interface Relocation {
  moves: Moves;
  before: Project;
  /** With the files in their new places and the manifests up to date, but no import rewritten. */
  moved: Project;
}

export function placeOf(path: string, moves: Moves): string {
  return moves.get(path) ?? path;
}
