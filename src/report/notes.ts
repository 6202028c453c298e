// What a report says besides its findings, worded once for every format.
import { isBelowCoverageFloor, type GateResult, type StaleSuppression } from '../gate/result.js';

export interface Note {
  /** Whether it fails the run. */
  isError: boolean;
  text: string;
  path?: string;
  line?: number;
}

function staleNote({ source, path, line, ruleId }: StaleSuppression, isError: boolean): Note {
  const problem = ruleId ? `finds no ${ruleId} to suppress` : 'names no rule';
  const text =
    source === 'baseline'
      ? `the baseline's ${ruleId} is fixed: run \`gatepost baseline prune\``
      : `this gatepost-disable comment ${problem}: correct or remove it`;
  return { isError, text, path, line: line ?? undefined };
}

function coverageNote({ parsedFiles, parseCandidates, config }: GateResult): Note {
  const floor = `${Number((config.parse_coverage_min * 100).toFixed(2))}%`;
  const text = `Only ${parsedFiles} of ${parseCandidates} source files parse, below the floor of ${floor}: correct or exclude the others, or lower --min-parse-coverage.`;
  return { isError: true, text };
}

export function notesOf(result: GateResult): Note[] {
  return [
    ...result.skipped.map(({ path, reason }) => ({ isError: false, text: reason, path })),
    ...result.stale.map((stale) => staleNote(stale, result.strictSuppressions)),
    ...(isBelowCoverageFloor(result) ? [coverageNote(result)] : []),
  ];
}
