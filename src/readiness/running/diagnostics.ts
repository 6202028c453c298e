// Reading the output of compilers, linters and test runners.
import { isInside, joinPaths } from '../../model/paths.js';
import type { CommandRun } from '../release-context.js';
import type { Evidence } from '../result.js';
import type { Finished } from './run-command.js';

export type DiagnosticKind = 'syntax' | 'type' | 'module' | 'lint';

export interface Diagnostic {
  kind: DiagnosticKind;
  file: string;
  line: number | undefined;
  message: string;
}

const TAIL_LINES = 20;
const MAX_LINE_LENGTH = 400;
const MAX_LISTED = 10;
/** `a.ts(3,7): text`, `a.ts:3:7 - text` and `a.js:3:7: text`. */
const LOCATED = /^\s*(?<file>[^\s():]+\.\w+)[(:](?<line>\d+)[,:]\d+\)?(?::| -)? +(?<message>\S.*)/;
/** ESLint names the file on a line of its own, and Node does so with the line's number. */
const FILE_HEADING = /^(?:file:\/\/)?(?<file>[^\s():]+\.\w+)(?::(?<line>\d+))?$/;
const BELOW_HEADING = /^\s+(?<line>\d+):\d+\s+(?<message>(?:error|warning)\s.*)/;
const THROWN =
  /^\s*(?:\w*Error\b.*)?(?:SyntaxError|Cannot find (?:module|package)|Could not resolve|Module not found)/;
const FAILED_TEST = /^\s*(?:not ok \d+ -?|[✖✕×✗●]|FAIL) +(?!failing tests|\d+ problem)(\S.*)/;
const STACK_PLACE = /(?:[\s('"]|file:\/\/)(?!node:)([\w./-]+\.[cm]?[jt]sx?):(\d+):\d+/;

function kindOf(message: string): DiagnosticKind {
  if (
    /Cannot find (?:module|package)|not resolve|Module not found|\bTS(?:2307|2792|7016)\b/i.test(
      message,
    )
  )
    return 'module';
  if (/SyntaxError|Parsing error|Unexpected token|\bTS1\d{3}\b/.test(message)) return 'syntax';
  return /\bTS\d{4,5}\b/.test(message) ? 'type' : 'lint';
}

const linesOf = (output: string): string[] =>
  output
    .trimEnd()
    .split('\n')
    .map((line) => line.slice(0, MAX_LINE_LENGTH));

/** A tool prints a path from its own folder. Absolute ones have been made relative to the root. */
function locate(file: string, folder: string): string {
  return isInside(file, folder) ? joinPaths(file) : joinPaths(folder, file);
}

export function diagnosticsIn({ output, folder }: CommandRun): Diagnostic[] {
  const found: Diagnostic[] = [];
  let heading: Partial<Record<string, string>> = { file: 'package.json' };
  for (const text of linesOf(output)) {
    heading = FILE_HEADING.exec(text)?.groups ?? heading;
    const thrown = THROWN.test(text) ? { message: text } : undefined;
    const parts = (LOCATED.exec(text) ?? BELOW_HEADING.exec(text))?.groups ?? thrown;
    if (!parts) continue;
    const {
      file = '',
      line,
      message = '',
    } = { ...heading, ...parts } as Partial<Record<string, string>>;
    const tidy = message.trim().replace(/\s+/g, ' ');
    found.push({
      kind: kindOf(tidy),
      file: locate(file, folder),
      line: line ? Number(line) : undefined,
      message: tidy,
    });
  }
  return found;
}

function failingTestsIn({ output, folder }: CommandRun): Evidence[] {
  const lines = linesOf(output);
  const tests = lines.flatMap((text, index): [string, Evidence][] => {
    const name = FAILED_TEST.exec(text)?.[1]?.replace(/ \([\d.]+ ?ms\)$/, '');
    if (name === undefined) return [];
    const below = lines
      .slice(index, index + TAIL_LINES)
      .filter((line) => !line.includes('node_modules'));
    const [, file = 'package.json', line] = STACK_PLACE.exec(below.join('\n')) ?? [];
    return [
      [
        name,
        {
          file: locate(file, folder),
          line: line ? Number(line) : undefined,
          detail: `failing: ${name}`,
        },
      ],
    ];
  });
  return [...new Map(tests).values()];
}

/** The command with the end of its output, then the places and the tests that it names. */
export function failureEvidence(run: Finished): Evidence[] {
  const tail = linesOf(run.output).slice(-TAIL_LINES).join('\n');
  const named = [
    ...diagnosticsIn(run).map(({ file, line, message }) => ({ file, line, detail: message })),
    ...failingTestsIn(run),
  ];
  const detail = `${tail}\n(${run.ending})`.trimStart();
  return [
    { file: joinPaths(run.folder, 'package.json'), command: run.command, detail },
    ...named.slice(0, MAX_LISTED),
  ];
}
