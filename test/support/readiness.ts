import type { Test } from 'uvu';
import * as assert from 'uvu/assert';
import { openCheckout } from '../../src/readiness/checkout/open.js';
import { preflightGroup } from '../../src/readiness/groups/preflight/group.js';
import { releaseGroups } from '../../src/readiness/groups/release-groups.js';
import { isProblem, worstFirst, type Status } from '../../src/readiness/result.js';
import { PREFLIGHT_PLAN, runChecks } from '../../src/readiness/run-checks.js';
import { repository, Sandbox, type Files } from './sandbox.js';

export const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

/** A package.json, as files to spread into a case. */
export function manifest(fields: object = {}, folder = '.'): Files {
  return { [`${folder}/package.json`]: json({ name: 'kiln', version: '1.2.0', ...fields }) };
}

export const config = (settings: object): Files => ({ 'gatepost.config.json': json(settings) });

/** Runs one check, with --no-run and --comprehensive, and gives its worst result. */
export async function resultOf(id: string, { dir }: Sandbox) {
  const flags = [{ source: 'test', keys: ['preflight', 'workspaces'], value: true }];
  const checkout = await openCheckout(dir, id.startsWith('preflight/') ? 'members' : 'all', {
    flags,
  });
  const { preflight, release } = checkout.config;
  const groups = [
    preflightGroup(preflight),
    ...releaseGroups(release.metadata.required_fields),
  ].map((group) => ({ ...group, checks: group.checks.filter((check) => check.id === id) }));
  const plan = { ...PREFLIGHT_PLAN, comprehensive: true, severity: release.severity };
  const examined = await runChecks(groups, { ...checkout, mayRun: false, commands: [] }, plan);
  return examined.map(({ result }) => result).sort(worstFirst)[0]!;
}

/** What the case shows, the files, the status, and where the first evidence points. */
export type Case = [name: string, files: Files, status: Status, place?: string];

/** Each case has a plain package.json unless it brings its own. With `git`, its files are committed. */
export function cases(test: Test, id: string, table: Case[], { git = false } = {}) {
  for (const [name, files, status, place] of table) {
    test(`${id}: ${name}`, async () => {
      const all = { ...manifest(), ...files };
      const result = await resultOf(id, git ? repository(all) : new Sandbox().write(all));
      assert.is(result.status, status, json(result));
      const [first] = result.evidence;
      if (isProblem(result)) assert.ok(first?.file && result.fix?.text, 'evidence and a remedy');
      if (place) assert.is([first?.file, first?.line].filter(Boolean).join(':'), place);
    });
  }
}
