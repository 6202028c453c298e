import { isScript } from '../../../syntax/languages.js';
import type { ReadinessCheck } from '../../check.js';
import type { Checkout } from '../../checkout/checkout.js';
import {
  APP_FRAMEWORKS,
  filesOf,
  isApp,
  isTestFile,
  isWorkspaceRoot,
} from '../../checkout/kinds.js';
import type { Package } from '../../checkout/package.js';
import { compilerOption } from '../../checkout/tsconfig.js';
import { info, pass, skip, warn } from '../../result.js';

const BUNDLERS =
  /^(?:vite|webpack|rollup|rolldown|esbuild|tsup|tsdown|unbuild|microbundle|bunchee|pkgroll|tshy|browserify|@rspack\/c(?:ore|li)|@rs(?:build|lib)\/core|@vercel\/ncc)$/;
const TEST_RUNNERS =
  /^(?:vitest|jest|mocha|ava|tap|tape|uvu|jasmine|karma|qunit|cypress|playwright|@playwright\/test|@web\/test-runner|@japa\/runner|borp)$/;

interface Expectation extends Pick<ReadinessCheck, 'examines' | 'unmet'> {
  /** Any of these will do. The first names the check. */
  names: [string, ...string[]];
  /** Why this package should have the script, if it should. */
  need(pkg: Package, checkout: Checkout): string | undefined | Promise<string | undefined>;
}

function scriptCheck({ names, need, ...docs }: Expectation): ReadinessCheck {
  const [name] = names;
  return {
    id: `preflight/script-${name}`,
    ...docs,
    remedy: `Add a "${name}" script to package.json.`,
    async test(pkg, checkout) {
      if (!checkout.config.preflight.checks.scripts) return skip('Turned off in the config.');
      const found = names.find((candidate) => pkg.hasScript(candidate));
      if (found) return pass(`There is a ${found} script.`);
      const reason = await need(pkg, checkout);
      if (reason === undefined) return info(`There is no ${name} script.`);
      return warn(`There is no ${name} script, though ${reason}.`, pkg.at('scripts', name));
    },
  };
}

export const scriptDev = scriptCheck({
  names: ['dev', 'start', 'serve', 'docs:dev'],
  examines: 'A `dev`, `start`, `serve` or `docs:dev` script exists.',
  unmet: 'warn for an app; for a library or a workspace root: info',
  need: (pkg, checkout) =>
    isApp(pkg, checkout) && !isWorkspaceRoot(pkg, checkout) ? 'this is an app' : undefined,
});

export const scriptBuild = scriptCheck({
  names: ['build', 'docs:build'],
  examines: 'A `build` or `docs:build` script exists.',
  unmet:
    'warn with a bundler, an app framework or a tsconfig.json that emits; otherwise, or at a workspace root: info',
  async need(pkg, checkout) {
    if (isWorkspaceRoot(pkg, checkout)) return undefined;
    const tool = pkg.uses(BUNDLERS) ?? pkg.uses(APP_FRAMEWORKS);
    if (tool) return `it uses ${tool.name}`;
    const tsconfig = pkg.path('tsconfig.json');
    if (!checkout.snapshot.has(tsconfig)) return undefined;
    return (await compilerOption(checkout, tsconfig, 'noEmit'))
      ? undefined
      : 'tsconfig.json emits files';
  },
});

export const scriptTest = scriptCheck({
  names: ['test'],
  examines: 'A `test` script exists, other than the stub that `npm init` writes.',
  unmet: 'warn with a test runner or test files; otherwise, or at a workspace root: info',
  need(pkg, checkout) {
    if (isWorkspaceRoot(pkg, checkout)) return undefined;
    const runner = pkg.uses(TEST_RUNNERS);
    if (runner) return `it uses ${runner.name}`;
    const test = filesOf(pkg, checkout).find((path) => isScript(path) && isTestFile(path));
    return test && `there are tests such as ${test}`;
  },
});

/** For a name in `preflight.scripts`. */
export function configuredScript(name: string): ReadinessCheck {
  return scriptCheck({
    names: [name],
    examines: `A \`${name}\` script exists.`,
    unmet: 'warn',
    need: () => 'the config expects one',
  });
}
