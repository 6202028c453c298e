import type { Fault } from '../../checks/webhooks/verdict/fault.js';
import type { Verdict } from '../../checks/webhooks/verdict/judge.js';
import type { Project } from '../../syntax/project.js';
import type { SourceFile } from '../../syntax/source-file.js';
import type { TextEdit } from '../text-edits.js';

/** An `unsafe` repair changes what the program does, beyond the check itself. */
export type Safety = 'safe' | 'unsafe';

export interface Range {
  start: number;
  end: number;
}

export interface FileEdit extends TextEdit {
  path: string;
}

/** An expression that names something, and the edits that bring that into scope. */
export interface Access {
  code: string;
  edits: FileEdit[];
}

/** One fault of one handler. */
export interface Cause {
  project: Project;
  verdict: Verdict;
  fault: Fault;
}

export interface Repair {
  safety: Safety;
  edits: FileEdit[];
}

/** The code has a form that cannot be repaired mechanically. The message says which. */
export class Declined extends Error {}

export const UNKNOWN_COMPARISON = 'the comparison has a form that cannot be rewritten';
export const NO_TEXT = 'what is compared is no text';
export const NOT_FOLLOWED = 'the signed value cannot be followed back to the request';
export const NOT_AT_HAND = 'the raw body is not at hand there';

/** `reason` completes "It was left alone because…", and never quotes the source. */
export function decline(reason: string): never {
  throw new Declined(reason);
}

export function replace({ path }: SourceFile, { start, end }: Range, text: string): FileEdit {
  return { path, start, end, text };
}

export function insert(file: SourceFile, offset: number, text: string): FileEdit {
  return replace(file, { start: offset, end: offset }, text);
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export async function sourceAt(project: Project, path: string): Promise<SourceFile> {
  return (await project.source(path)) ?? decline('its file cannot be read');
}

/** For `catch`, where another attempt may follow. */
export function unlessDeclined(error: unknown): undefined {
  if (!(error instanceof Declined)) throw error;
  return undefined;
}
