// The checks that ask the registry, through the user's own client and so with the user's settings.
import semver from 'semver';
import validateName from 'validate-npm-package-name';
import { compareText, groupBy, mapLimited, unique } from '../../../model/collections.js';
import { joinPaths } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import { runProgram } from '../../../repo/run-program.js';
import { asObject } from '../../../syntax/packages/json.js';
import { allPackages } from '../../checkout/checkout.js';
import { parseJson } from '../../checkout/document.js';
import { lockfileOf, managerOf, usesModernYarn } from '../../checkout/manager.js';
import { Package, type Dependency } from '../../checkout/package.js';
import { textOf, valueAt } from '../../checkout/values.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fail, pass, skip, unavailable, warn, type Evidence } from '../../result.js';
import { IMPATIENT, lacksNetwork, runCommand, type Finished } from '../../running/run-command.js';
import { shared } from '../../shared-work.js';

const PARALLEL_LOOKUPS = 4;
const LOOKUP_SECONDS = 120;

function parseOrNothing(text: string): unknown[] {
  try {
    return [JSON.parse(text)];
  } catch {
    return [];
  }
}

/** One JSON document or, as Yarn prints it, one on each line. */
function documentsIn(stdout: string): unknown[] {
  const whole = parseOrNothing(stdout);
  return whole.length > 0 ? whole : stdout.split('\n').flatMap(parseOrNothing);
}

interface Advisory {
  name: string;
  severity: string;
  title: string;
}

/** Each manager has a report of its own, but in all of them an advisory has a severity and a title. */
function advisoriesIn(value: unknown, owner = ''): Advisory[] {
  if (Array.isArray(value)) return value.flatMap((item) => advisoriesIn(item, owner));
  const fields = asObject(value);
  const name = textOf(fields.module_name ?? fields.name ?? fields.value) ?? owner;
  const [severity, title] = [
    textOf(fields.severity ?? fields.Severity),
    textOf(fields.title ?? fields.Issue),
  ];
  if (severity && title) return [{ name, severity, title }];
  return Object.entries(fields).flatMap(([key, inner]) => advisoriesIn(inner, name || key));
}

/** Told to stay offline, npm audits nothing and reports success. */
const isToldOffline = shared(async ({ disk }: Release): Promise<boolean> => {
  const { stdout } = await runProgram('npm', ['config', 'get', 'offline'], {
    cwd: disk.root,
    timeoutMs: LOOKUP_SECONDS * 1000,
  });
  return stdout.trim() === 'true';
});

function whyUnanswered(run: Finished): string {
  return lacksNetwork(run)
    ? 'the registry cannot be reached.'
    : `\`${run.command}\` ${run.ending}.`;
}

export const audit: ReleaseCheck = {
  id: 'deps/audit',
  examines: "The manager's audit has no high or critical advisory.",
  unmet: 'fail; no network: unavailable',
  remedy: 'Update the affected packages, or replace them.',
  traits: ['runs'],
  async test(root, release) {
    if (allPackages(release).every((pkg) => pkg.dependencies().length === 0))
      return skip('There are no dependencies.');
    const { name } = managerOf(root, release);
    const words = (await usesModernYarn(release))
      ? [name, 'npm', 'audit', '--all', '--recursive']
      : [name, 'audit'];
    const file = lockfileOf(root, release);
    if (file === undefined) return unavailable('an audit needs a lockfile.', words.join(' '));
    if (await isToldOffline(release))
      return unavailable('npm is set to stay offline.', words.join(' '));
    const run = await runCommand(
      { id: audit.id, command: [...words, '--json'], seconds: LOOKUP_SECONDS, env: IMPATIENT },
      release,
    );
    const advisories = advisoriesIn(documentsIn(run.stdout));
    if (!run.succeeded && advisories.length === 0)
      return unavailable(whyUnanswered(run), words.join(' '));
    const serious = advisories.filter(
      ({ severity }) => severity === 'high' || severity === 'critical',
    );
    const details = unique(
      serious.map((advisory) => `${advisory.name} (${advisory.severity}): ${advisory.title}`),
    );
    if (details.length === 0) return pass('There is no high or critical advisory.');
    return fail(
      `${count(details.length, 'advisory is', 'advisories are')} high or critical.`,
      details.map((detail) => ({ file, detail })),
    );
  },
};

interface Lookup {
  /** `name@version` of what is installed, or else `name@range`. */
  spec: string;
  pkg: Package;
  dependency: Dependency;
}

function lookupsOf(pkg: Package, release: Release): Lookup[] {
  return pkg.dependencies().flatMap((dependency) => {
    const { name, range } = dependency;
    const isLocal = allPackages(release).some((member) => member.name === name);
    if (
      isLocal ||
      validateName(name).errors ||
      !(semver.validRange(range) || /^(?:latest|catalog:.*)$/.test(range))
    )
      return [];
    const installed = [pkg.folder, '']
      .map((folder) => joinPaths(folder, 'node_modules', name, 'package.json'))
      .map((path) =>
        semver.valid(textOf(parseJson(path, release.disk.text(path) ?? '').fields.version)),
      )
      .find((version) => version !== null);
    return [
      {
        spec: `${name}@${installed ?? (semver.validRange(range) ? range : 'latest')}`,
        pkg,
        dependency,
      },
    ];
  });
}

/** For a range, npm lists every version in it. The highest is the one that would be installed. */
function deprecationIn({ stdout }: Finished): string | undefined {
  const versionOf = (entry: unknown): string =>
    semver.valid(textOf(valueAt(entry, 'version'))) ?? '0.0.0';
  const [highest] = documentsIn(stdout)
    .flat()
    .sort((left, right) => semver.rcompare(versionOf(left), versionOf(right)));
  return textOf(valueAt(highest, 'deprecated'));
}

export const deprecated: ReleaseCheck = {
  id: 'deps/deprecated',
  examines: 'No direct dependency is deprecated.',
  unmet: 'warn; no network: unavailable',
  remedy: 'Move to what the notice recommends.',
  traits: ['runs'],
  async test(_root, release) {
    const bySpec = groupBy(
      release.packages.flatMap((pkg) => lookupsOf(pkg, release)),
      ({ spec }) => spec,
    );
    if (bySpec.size === 0) return skip('No dependency comes from a registry.');
    const evidence: Evidence[] = [];
    let unanswered: Finished | undefined;
    await mapLimited([...bySpec], PARALLEL_LOOKUPS, async ([spec, users]) => {
      if (unanswered && lacksNetwork(unanswered)) return;
      const command = ['npm', 'view', '--json', '--', spec, 'name', 'version', 'deprecated'];
      const run = await runCommand(
        { id: deprecated.id, command, seconds: LOOKUP_SECONDS, env: IMPATIENT },
        release,
      );
      if (!run.succeeded) unanswered = run;
      const notice = deprecationIn(run);
      if (notice)
        evidence.push(
          ...users.map(({ pkg, dependency }) =>
            pkg.manifest.at([dependency.field, dependency.name], notice),
          ),
        );
    });
    evidence.sort((left, right) =>
      compareText(`${left.file} ${left.field}`, `${right.file} ${right.field}`),
    );
    if (evidence.length > 0)
      return warn(
        `${count(evidence.length, 'dependency is', 'dependencies are')} deprecated.`,
        evidence,
      );
    return unanswered
      ? unavailable(whyUnanswered(unanswered), unanswered.command)
      : pass('No direct dependency is deprecated.');
  },
};
