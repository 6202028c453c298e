import { programOf } from '../../automation/command-line.js';
import { Trace, type Command } from '../../automation/trace.js';
import { Package } from '../../checkout/package.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fail, pass, skip } from '../../result.js';

const LINTERS =
  /^(?:eslint|eslint_d|biome|@biomejs\/biome|oxlint|xo|standard|semistandard|ts-standard|neostandard|jshint|tslint|stylelint|rome|gts|ultracite)$/;
const LINTING_TOOLS = /^(?:next|deno|ng|expo|vue-cli-service|vp)$/;
const TYPE_CHECKERS = /^(?:tsc|tsgo|vue-tsc|svelte-check|tsd|dtslint|tstyche)$/;

function isLinting({ words }: Command): boolean {
  const program = programOf(words);
  if (program.endsWith('biome') && words[1] === 'format') return false;
  return LINTERS.test(program) || (LINTING_TOOLS.test(program) && words[1] === 'lint');
}

/** The first script with a fitting name, or else one that leads to a fitting command. */
function findScript(
  root: Package,
  release: Release,
  name: RegExp,
  fits: (command: Command) => boolean,
): string | undefined {
  const names = [...root.scripts.keys()];
  return (
    names.find((script) => name.test(script)) ??
    names.find((script) => new Trace(release).scriptAlone(root, script).commands.some(fits))
  );
}

export const scriptTest: ReleaseCheck = {
  id: 'ci/script-test',
  examines: 'The root has a `test` script, other than the stub.',
  unmet: 'fail',
  remedy: 'Add a "test" script that runs the tests.',
  test: (root) =>
    root.hasScript('test')
      ? pass('There is a test script.')
      : fail('There is no test script.', root.at('scripts', 'test')),
};

export const scriptLint: ReleaseCheck = {
  id: 'ci/script-lint',
  examines: 'The root has `lint`, `lint:*` or another script that runs a linter.',
  unmet: 'fail',
  remedy: 'Add a "lint" script that runs a linter.',
  test(root, release) {
    const found = findScript(root, release, /^lint(?::|$)/, isLinting);
    return found
      ? pass(`The script ${found} lints.`)
      : fail('No script runs a linter.', root.at('scripts', 'lint'));
  },
};

export const scriptTypecheck: ReleaseCheck = {
  id: 'ci/script-typecheck',
  examines: 'The root has `typecheck`, `type-check` or another script that runs `tsc`.',
  unmet: 'fail; no tsconfig.json: skip',
  remedy: 'Add a "typecheck" script, such as "tsc --noEmit".',
  test(root, release) {
    if (!release.snapshot.has('tsconfig.json')) return skip('There is no tsconfig.json.');
    const found = findScript(root, release, /^type-?check(?::|$)/, ({ words }) =>
      TYPE_CHECKERS.test(programOf(words)),
    );
    return found
      ? pass(`The script ${found} checks types.`)
      : fail('No script checks types.', root.at('scripts', 'typecheck'));
  },
};
