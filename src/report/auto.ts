import { groupBy, unique } from '../model/collections.js';
import { count } from '../model/words.js';
import type { AutoResult } from '../rewrite/auto/run-auto.js';
import { relativePath } from '../survey/source-paths.js';
import { coloredVerdict } from './certify.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';
import { section } from './recon.js';
import { wireJson } from './wire.js';

/** More files than this with one reason to stay are counted, not listed. */
const MAX_LISTED = 3;

/** Gives paths relative to the folder that the command was pointed at. */
const pathsOf =
  ({ after }: AutoResult) =>
  (path: string): string =>
    relativePath(after.scope, path);

export function autoJson(result: AutoResult): object {
  const shown = pathsOf(result);
  return {
    schema_version: 'gatepost.auto/v1',
    applied: result.isApplied,
    moves: result.moves.map((move) => ({ ...move, from: shown(move.from), to: shown(move.to) })),
    rewrites: result.rewrites.map(({ path, ...rewrite }) => ({ file: shown(path), ...rewrite })),
    skipped: result.skipped.map(({ path, reason }) => ({ file: shown(path), reason })),
    tier_distribution: Object.fromEntries(
      result.wire.tiers.map(({ name, files }) => [name, files]),
    ),
    wire: wireJson(result.wire),
  };
}

function skippedRows(result: AutoResult): string[] {
  const shown = pathsOf(result);
  return [...groupBy(result.skipped, ({ reason }) => reason)].map(([reason, pins]) => {
    const names = pins.slice(0, MAX_LISTED).map(({ path }) => shown(path));
    const more = pins.length > MAX_LISTED ? ` and ${pins.length - MAX_LISTED} more` : '';
    return printable(`  ${names.join(', ')}${more}: ${reason}`);
  });
}

function closingLine({ moves, rewrites, isApplied }: AutoResult, out: string | undefined): string {
  const copy = out === undefined ? '' : ` The copy is in ${printable(out)}.`;
  if (moves.length === 0) return `There is nothing to move.${copy}`;
  const files = count(moves.length, 'file');
  const edited = count(unique(rewrites.map(({ path }) => path)).length, 'file');
  const paths = `${count(rewrites.length, 'path')} in ${edited}`;
  if (!isApplied) {
    return `This would move ${files} and rewrite ${paths}. Nothing was written: add --apply, or --out DIR for a copy.`;
  }
  return `Moved ${files} and rewrote ${paths}.${copy || ' Run your tests, then commit.'}`;
}

export function autoText(result: AutoResult, out: string | undefined, colors: Colors): string {
  const shown = pathsOf(result);
  const moves = result.moves.map(({ from, to, rationale }) => {
    return `${printable(`  ${shown(from)} -> ${shown(to)}`)}  ${colors.dim(printable(rationale))}`;
  });
  const rewrites = result.rewrites.map(({ path, line, from, to }) => {
    return printable(`  ${shown(path)}:${line}  ${from === '' ? 'add' : `${from} ->`} ${to}`);
  });
  const { length } = result.wire.violations;
  return [
    ...section('Moves', moves, colors),
    ...section('Rewrites', rewrites, colors),
    ...section('Staying', skippedRows(result), colors),
    `wire afterwards: ${coloredVerdict(length === 0, colors)}, ${count(length, 'violation')}`,
    closingLine(result, out),
  ].join('\n');
}
