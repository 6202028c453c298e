import { stripVTControlCharacters } from 'node:util';

/** Skipped and to-do tests were not run, so they are in neither number. */
export interface TestCounts {
  passed: number;
  failed: number;
}

interface SummaryFormat {
  /** The lines that sum up a run. A workspace prints several runs, and they add up. */
  lines: RegExp;
  passed: RegExp;
  failed: RegExp;
}

const FORMATS: SummaryFormat[] = [
  // node --test, tap and tape
  {
    lines: /^(?:#|ℹ) (?:pass|fail|cancelled) +\d+$/gm,
    passed: /pass +(\d+)/g,
    failed: /(?:fail|cancelled) +(\d+)/g,
  },
  // Jest and Vitest
  {
    lines:
      /^ *Tests:? +(?:\d+ (?:passed|failed|skipped|todo|total)\b.*|no tests)$|^No test.* found\b/gm,
    passed: /(\d+) passed/g,
    failed: /(\d+) failed/g,
  },
  // Mocha and Bun
  {
    lines: /^ *\d+ (?:pass|fail)(?:ing)?(?: \(\w+\))?$/gm,
    passed: /(\d+) pass/g,
    failed: /(\d+) fail/g,
  },
  // pytest
  {
    lines: /^=* ?(?:no tests ran|\d+ [a-z]+(?:, \d+ [a-z]+)*) in [\d.]+ ?s.*$/gm,
    passed: /(\d+) x?passed/g,
    failed: /(\d+) (?:failed|error)/g,
  },
  // AVA and Playwright
  {
    lines: /^ +\d+ (?:tests? )?(?:passed|failed)(?: \([\w.]+\))?$/gm,
    passed: /(\d+) (?:tests? )?passed/g,
    failed: /(\d+) (?:tests? )?failed/g,
  },
];

function sumOf(text: string, pattern: RegExp): number {
  return [...text.matchAll(pattern)].reduce((sum, match) => sum + Number(match[1]), 0);
}

function readFormat(output: string, format: SummaryFormat): TestCounts | undefined {
  const lines = output.match(format.lines)?.join('\n');
  if (lines === undefined) return undefined;
  return { passed: sumOf(lines, format.passed), failed: sumOf(lines, format.failed) };
}

function readUvu(output: string): TestCounts | undefined {
  if (!/^ +Total: +\d+\n +Passed: +\d+$/m.test(output)) return undefined;
  const passed = sumOf(output, /^ +Passed: +(\d+)$/gm);
  return { passed, failed: sumOf(output, /^ +Total: +(\d+)$/gm) - passed };
}

function readJasmine(output: string): TestCounts | undefined {
  const lines = output.match(/^\d+ specs?, \d+ failures?.*$/gm)?.join('\n');
  if (lines === undefined) return undefined;
  const failed = sumOf(lines, /(\d+) failure/g);
  return { passed: sumOf(lines, /(\d+) spec/g) - sumOf(lines, /(\d+) pending/g) - failed, failed };
}

export function addCounts(all: TestCounts[]): TestCounts {
  return {
    passed: all.reduce((sum, { passed }) => sum + passed, 0),
    failed: all.reduce((sum, { failed }) => sum + failed, 0),
  };
}

/** The counts in a test runner's output, or undefined if it has no summary of a known kind. */
export function readTestCounts(rawOutput: string): TestCounts | undefined {
  const output = stripVTControlCharacters(rawOutput).replace(/\r\n?/g, '\n');
  const found = [
    ...FORMATS.map((format) => readFormat(output, format)),
    readUvu(output),
    readJasmine(output),
  ].filter((counts) => counts !== undefined);
  return found.length > 0 ? addCounts(found) : undefined;
}
