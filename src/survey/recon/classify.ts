import { getOrCreate } from '../../model/collections.js';
import { nameOf } from '../../model/paths.js';
import { withoutExtension } from '../source-paths.js';
import type { Outline } from './outline.js';

export interface Candidate {
  path: string;
  outline: Outline;
  isBin: boolean;
  /** The rank of the tier that it is in already, which it keeps. */
  rank?: number;
  /** The project's files that it imports, as far as the tier law counts them. */
  imports: { path: string; typeOnly: boolean }[];
}

/** A rank is a tier's place among the five, from 0 to 4. */
export interface Placement {
  rank: number;
  rationale: string;
}

interface Rule {
  rank: number;
  /** Why the rule applies, or nothing. `composite` is a file in a2 whose code the file imports. */
  reason(file: Candidate, composite: string | undefined): string | false | undefined;
}

const COMPOSITES = 2;
const ENTRY_NAMES = ['main', '__main__', 'server', 'cli', 'worker', 'index'];
const FEATURE_WORDS = ['feature', 'pipeline', 'service', 'workflow', 'gate'];
const STATE_WORDS = ['client', 'store', 'registry', 'state'];
const WORD = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g;

function namedAs({ path }: Candidate, wanted: string[]): string | undefined {
  const words = (nameOf(path).match(WORD) ?? []).map((word) => word.toLowerCase());
  const word = wanted.find((one) => words.includes(one));
  return word && `is named as a ${word}`;
}

function namedAsEntry({ path, outline }: Candidate): string | false {
  const stem = withoutExtension(nameOf(path));
  return ENTRY_NAMES.includes(stem) && !outline.isBarrel && `is named ${stem}, and is no barrel`;
}

/** The first that applies wins. */
const RULES: Rule[] = [
  { rank: 4, reason: ({ outline }) => outline.entry },
  { rank: 4, reason: ({ isBin }) => isBin && 'is a bin of its package' },
  { rank: 4, reason: namedAsEntry },
  { rank: 0, reason: ({ outline }) => outline.isBarrel && 'defines nothing of its own' },
  { rank: 0, reason: ({ outline }) => outline.isDataOnly && 'holds only data and types' },
  { rank: 2, reason: ({ outline }) => outline.state },
  { rank: 3, reason: (_, composite) => composite && `imports a2 code (${composite})` },
  { rank: 3, reason: (file) => namedAs(file, FEATURE_WORDS) },
  { rank: 2, reason: ({ outline }) => outline.hasClass && 'defines a class' },
  { rank: 2, reason: (file) => namedAs(file, STATE_WORDS) },
];

function firstMatch(file: Candidate, composite: string | undefined): Placement {
  for (const { rank, reason } of RULES) {
    const rationale = reason(file, composite);
    if (rationale) return { rank, rationale };
  }
  return { rank: 1, rationale: 'holds functions and no state' };
}

function place(file: Candidate, placements: Map<string, Placement>): Placement {
  if (file.rank !== undefined) return { rank: file.rank, rationale: 'is in this tier already' };
  const imports = file.imports
    .filter(({ path }) => path !== file.path)
    .map((link) => ({ ...link, rank: placements.get(link.path)?.rank ?? 0 }));
  const composite = imports.find(({ rank, typeOnly }) => rank === COMPOSITES && !typeOnly);
  const own = firstMatch(file, composite?.path);
  const [highest] = imports.sort((left, right) => right.rank - left.rank);
  if (!highest || highest.rank <= own.rank) return own;
  return { rank: highest.rank, rationale: `${own.rationale}, but imports ${highest.path}` };
}

/** A file that rises makes its importers look again, so a cycle ends up in one tier. */
export function classify(files: readonly Candidate[]): Map<string, Placement> {
  const importers = new Map<string, Candidate[]>();
  for (const file of files) {
    for (const { path } of file.imports) getOrCreate(importers, path, () => []).push(file);
  }
  const placements = new Map<string, Placement>();
  const pending = new Set(files);
  for (const file of pending) {
    pending.delete(file);
    const placement = place(file, placements);
    if (placement.rank <= (placements.get(file.path)?.rank ?? -1)) continue;
    placements.set(file.path, placement);
    for (const importer of importers.get(file.path) ?? []) pending.add(importer);
  }
  return placements;
}
