import { groupBy } from '../../../model/collections.js';
import { isInside, joinPaths } from '../../../model/paths.js';
import { asTexts } from '../../../syntax/packages/json.js';
import { managerCallOf, programOf } from '../../automation/command-line.js';
import { tasksOf } from '../../automation/task-runners.js';
import { Trace, type Command } from '../../automation/trace.js';
import { workflowsOf } from '../../automation/workflows.js';
import { readDocument } from '../../checkout/checkout.js';
import { findDocument, readMarkdown, README } from '../../checkout/documents.js';
import { findIn } from '../../checkout/markdown.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fail, info, pass, skip } from '../../result.js';

const DEFAULT_README = 'README.md';
const MANAGER_COMMAND = /\b(?:npm|pnpm|yarn|bun|node(?= --run))[ \t]+[^\n&|;#]*/g;
const GATING_SCRIPT = /^(?:build|test|lint|typecheck|check)(?::|$)/;
const INTERACTIVE_SCRIPT = /[:-](?:watch|fix|ui|update)/;
/** Words that change how a command reports, and not what it checks. */
const REPORTING_WORD =
  /^(?:run|--?(?:no-)?(?:coverage|ci|run|silent|verbose|color|cache|bail|max-warnings|[\w-]*reporter|format)\b.*|\d+)$/;

interface Promised {
  script: string;
  line: number;
}

function scriptIn(commandText: string): string | undefined {
  const words = commandText.trim().split(/\s+/);
  const call = managerCallOf(words);
  if (!call) return tasksOf(words)?.patterns[0];
  if (call.verb === 'run') return call.operands[0];
  const isOwnCommand =
    call.manager === 'bun'
      ? /^(?:test|build)$/.test(call.verb)
      : call.manager === 'npm' && call.verb !== 'test';
  return isOwnCommand ? undefined : call.verb;
}

function promisedIn(readme: string, release: Release): Promised[] {
  const { command_regex: pattern } = release.config.release.parity;
  if (pattern) {
    const whole = [{ text: release.disk.text(readme) ?? '', line: 1 }];
    return findIn(whole, new RegExp(pattern, 'gm')).map(({ match, line }) => ({
      script: match[1] ?? match[0],
      line,
    }));
  }
  return findIn(readMarkdown(release, readme).code, MANAGER_COMMAND)
    .map(({ match, line }) => ({ script: scriptIn(match[0]) ?? '', line }))
    .filter(({ script }) => GATING_SCRIPT.test(script) && !INTERACTIVE_SCRIPT.test(script));
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  const entries = Object.entries(typeof value === 'object' ? (value ?? {}) : {});
  return entries
    .filter(([key]) => !/^(?:name|displayName|label)$/.test(key))
    .flatMap(([, inner]) => textsIn(inner));
}

/** In another service's config, any value but a name may be a command. */
async function traceOfOtherService(path: string, release: Release): Promise<Trace> {
  const document = await readDocument(release, path);
  const lines = (release.disk.text(path) ?? '')
    .split('\n')
    .map((line) => line.replace(/^\s*sh\s+['"]+|['"]+\s*$/g, ''));
  const trace = new Trace(release);
  for (const code of document.fault ? lines : textsIn(document.fields)) trace.shell(code, '');
  return trace;
}

async function tracesOfCi(release: Release): Promise<Trace[]> {
  const { ci_path: configured } = release.config.release.parity;
  const path = joinPaths(configured ?? '');
  const { jobs } = await workflowsOf(release);
  const named = jobs.filter(
    ({ workflow }) => workflow.path === path || isInside(workflow.path, path),
  );
  if (named.length === 0)
    return release.disk.isFile(path) ? [await traceOfOtherService(path, release)] : [];
  const called = jobs.filter(({ workflow }) =>
    named.some(({ source }) => source.uses === `./${workflow.path}`),
  );
  const remote = new Trace(release);
  remote.opaque.push(
    ...named.flatMap(({ source }) => asTexts(source.uses)).filter((uses) => !uses.startsWith('./')),
  );
  return [remote, ...[...named, ...called].flatMap(({ steps }) => steps.map(({ trace }) => trace))];
}

function isSameCommand(wanted: Command, run: Command): boolean {
  const essence = ({ words }: Command): string =>
    [programOf(words), ...words.slice(1).filter((word) => !REPORTING_WORD.test(word))].join('\0');
  return essence(wanted) === essence(run);
}

/** By its name, or by each of the commands that it comes down to. */
function isRun(script: string, traces: Trace[], release: Release): boolean {
  if (traces.some(({ scripts }) => scripts.has(script))) return true;
  const { commands } = new Trace(release).scriptAlone(release.root, script);
  const inCi = traces.flatMap((trace) => trace.commands);
  const essential = commands.filter(
    ({ words }) => !/^(?:echo|rm|rimraf|mkdir|exit)$/.test(programOf(words)),
  );
  return (
    essential.length > 0 &&
    essential.every((wanted) => inCi.some((run) => isSameCommand(wanted, run)))
  );
}

export const readmeParity: ReleaseCheck = {
  id: 'ci/readme-parity',
  examines:
    'CI runs each `build`, `test`, `lint`, `typecheck` or `check` script that the README shows as code, and each `:` variant but for watch, fix, ui and update.',
  unmet: 'fail; info if CI calls something that cannot be read, such as make or a remote workflow',
  remedy: 'Run the script in CI, or take it out of the README.',
  async test(root, release) {
    const { readme_path: readmePath, ci_path: ciPath } = release.config.release.parity;
    const readme =
      readmePath === DEFAULT_README ? findDocument(release, README) : joinPaths(readmePath);
    const absent = [ciPath, readme].find(
      (path) => path && !release.disk.hasExactly(joinPaths(path)),
    );
    if (absent)
      return fail(
        'A file named in release.parity is missing.',
        [{ file: absent }],
        'Correct the path.',
      );
    const traces = await tracesOfCi(release);
    if (traces.length === 0) return skip('There is no GitHub workflow to read.');
    if (readme === undefined) return skip('There is no README.');

    const promised = promisedIn(readme, release).filter(({ script }) => root.hasScript(script));
    const missed = [...groupBy(promised, ({ script }) => script)].filter(
      ([script]) => !isRun(script, traces, release),
    );
    if (missed.length === 0) return pass('CI runs the checks that the README shows.');
    const evidence = missed.map(([script, [first]]) => ({
      file: readme,
      line: first?.line,
      field: `scripts.${script}`,
    }));
    const names = missed.map(([script]) => script);
    const mayRunThem = (text: string): boolean => names.every((script) => text.includes(script));
    const [opaque] = traces.flatMap((trace) => [
      ...trace.opaque,
      ...(trace.programs.some(mayRunThem) ? ['a program'] : []),
    ]);
    if (opaque === undefined)
      return fail(`The README shows ${names.join(', ')}, which CI does not run.`, evidence);
    return info(
      `CI may run ${names.join(', ')} through ${opaque}, which cannot be read.`,
      evidence,
    );
  },
};
