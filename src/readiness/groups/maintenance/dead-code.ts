import { count } from '../../../model/words.js';
import { asTexts } from '../../../syntax/packages/json.js';
import { parseJson } from '../../checkout/document.js';
import { listOf, textOf, valueAt } from '../../checkout/values.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { pass, skip, warn, type Evidence } from '../../result.js';
import { runCommand, type Finished } from '../../running/run-command.js';
import { findUnusedCode } from './unused-code.js';

const KNIP = 'node_modules/.bin/knip';
const KNIP_ISSUES = { files: 'unused file', exports: 'unused export', types: 'unused type' };

/** Only a knip that the project has installed is ever run. */
const hasKnip = ({ mayRun, disk }: Release): boolean => mayRun && disk.isFile(KNIP);

function runKnip(args: string[], release: Release): Promise<Finished> {
  const seconds = release.config.release.maintenance_timeout;
  return runCommand({ id: deadCode.id, command: [`./${KNIP}`, ...args], seconds }, release);
}

/** knip 5 lists unused files apart, and knip 6 among the issues. */
async function askKnip(release: Release): Promise<Evidence[]> {
  const run = await runKnip(['--reporter', 'json', '--no-progress'], release);
  const { fields, fault } = parseJson(
    KNIP,
    run.stdout.slice(Math.max(0, run.stdout.search(/^\{/m))),
  );
  if (fault && run.succeeded) return [];
  if (fault) throw new Error(`knip ${run.ending}`);
  const issues = listOf(fields.issues).flatMap((issue) =>
    Object.entries(KNIP_ISSUES).flatMap(([kind, detail]) =>
      listOf(valueAt(issue, kind)).map((item) => ({
        file: String(valueAt(issue, 'file')),
        line: Number(valueAt(item, 'line')) || undefined,
        field: kind === 'files' ? undefined : textOf(valueAt(item, 'name')),
        detail,
      })),
    ),
  );
  return [...asTexts(fields.files).map((file) => ({ file, detail: KNIP_ISSUES.files })), ...issues];
}

export const deadCode: ReleaseCheck = {
  id: 'maintenance/dead-code',
  examines:
    'No file, export or import is unused. The roots are the entry points (mapped from output to source), scripts, configs and tests. If the project has installed knip, that does the work and the fix, except under `--no-run`.',
  unmet: 'warn; no known root: skip',
  remedy: 'Delete what nothing uses.',
  byHand: 'npx --no-install knip',
  async test(_root, release) {
    const evidence = await (hasKnip(release) ? askKnip(release) : findUnusedCode(release));
    if (!evidence) return skip('No entry point is known.');
    return evidence.length > 0
      ? warn(
          `${count(evidence.length, 'piece of code is', 'pieces of code are')} unused.`,
          evidence,
        )
      : pass('No code is unused.');
  },
  repairs(_root, release) {
    const args = ['--fix', '--fix-type', 'exports,types', '--no-exit-code'];
    const apply = async (): Promise<void> => {
      const run = await runKnip(args, release);
      if (!run.succeeded) throw new Error(`knip ${run.ending}`);
    };
    return hasKnip(release)
      ? [{ file: '.', value: 'let knip take away the unused exports', apply }]
      : [];
  },
};
