// Tries the ways round a check that holds in production: no header, no secret, another environment.
import { unique } from '../../../model/collections.js';
import type { Span } from '../../../syntax/flow/form.js';
import { isHeader, originsOf } from '../engine/origins.js';
import type { Run, Scenario } from '../engine/run.js';
import { startUpTests } from '../engine/settings.js';
import type { Verification } from '../engine/trace.js';
import { SIGNING_HEADER } from '../engine/control.js';
import type { Fault } from './fault.js';
import type { Trial } from './trial.js';
import { offeredTo } from '../engine/verify.js';

const MAX_VARIANTS = 6;
/** Besides `development`, they are tried where the program names them. */
const OTHER_DEVELOPMENT = ['test', 'dev', 'local', 'testing'];

/** Each alone, and then all together. */
function subsetsOf(names: readonly string[]): string[][] {
  const few = unique(names).slice(0, MAX_VARIANTS);
  return [...few.map((name) => [name]), ...(few.length > 1 ? [few] : [])];
}

function absentHeaderScenarios({ genuine: { run, trace }, headers }: Trial): Partial<Scenario>[] {
  const offered = trace.verifications.flatMap((one) => offeredTo(run, one));
  const checks = new Set(trace.verifications.map(({ at }) => at));
  const read = [...headers].filter((name) => SIGNING_HEADER.test(name));
  return subsetsOf([...offered.filter(isHeader).flatMap(({ name }) => name ?? []), ...read]).map(
    (absentHeaders) => ({ absentHeaders, checks }),
  );
}

/** An SDK's client may be made only where its API key is set, and the check with it. */
function conditionsOfClient(run: Run, { callee }: Verification): string[] {
  const given = originsOf(run, ...(callee?.calls[0]?.args ?? []));
  const names = given.flatMap((origin) => (origin.kind === 'setting' ? origin.name : []));
  return names.filter((name) => run.slot(startUpTests).has(name));
}

function unsetSecretScenarios({
  genuine: { run, trace },
  testedSettings,
}: Trial): Partial<Scenario>[] {
  const keyed = trace.verifications.map(({ at, key }) => ({
    at,
    settings: (key ? originsOf(run, key) : []).filter((origin) => origin.kind === 'setting'),
  }));
  const keyedChecks = new Set(
    keyed.filter(({ settings }) => settings.length > 0).map(({ at }) => at),
  );
  const names = [
    ...keyed.flatMap(({ settings }) => settings.map(({ name }) => name)),
    ...testedSettings,
    ...trace.verifications.flatMap((check) => conditionsOfClient(run, check)),
  ];
  return subsetsOf(names).map((unsetSettings) => ({ unsetSettings, keyedChecks }));
}

interface Bypass extends Partial<Scenario> {
  /** The last condition that went another way than for a genuine request. */
  at?: Span;
}

async function firstBreach(
  trial: Trial,
  scenarios: Partial<Scenario>[],
): Promise<Bypass | undefined> {
  const usual = trial.genuine.trace.branches;
  for (const scenario of scenarios) {
    const breach = await trial.send(scenario);
    if (!breach) continue;
    const { branches, verifications } = breach.probe.trace;
    const turns = [...branches]
      .slice(0, breach.work.branchCount)
      .filter(([at, taken]) => usual.get(at) === !taken);
    return { ...scenario, at: turns.at(-1)?.[0] ?? verifications[0]?.at };
  }
  return undefined;
}

const KIND = 'verification-bypass';

async function withoutHeader(trial: Trial): Promise<Fault | undefined> {
  const bypass = await firstBreach(trial, absentHeaderScenarios(trial));
  if (!bypass) return undefined;
  const message = `A request without the ${bypass.absentHeaders?.join(' or ')} header skips the signature check.`;
  return { kind: KIND, at: bypass.at, message };
}

async function withoutSecret(trial: Trial): Promise<Fault | undefined> {
  const scenarios = unsetSecretScenarios(trial);
  const hasToken = trial.genuine.trace.verifications.every(({ method }) => method === 'token');
  const withNeither = { ...absentHeaderScenarios(trial).at(-1), ...scenarios.at(-1) };
  if (hasToken) scenarios.push(withNeither);
  if (hasToken && withNeither.unsetSettings)
    scenarios.push({ ...withNeither, areHeadersEmpty: true });
  const bypass = await firstBreach(trial, scenarios);
  if (!bypass) return undefined;
  const message = `Where ${bypass.unsetSettings?.join(' or ')} is not set, a forged request is accepted.`;
  return { kind: KIND, at: bypass.at, severity: 'high', message };
}

function breachIn(trial: Trial, environments: string[]): Promise<Bypass | undefined> {
  const variants = [
    {},
    ...absentHeaderScenarios(trial).slice(-1),
    ...unsetSecretScenarios(trial).slice(-1),
  ];
  const scenarios = environments.flatMap((environment) =>
    variants.map((variant) => ({ ...variant, environment })),
  );
  return firstBreach(trial, scenarios);
}

async function outsideProduction(trial: Trial): Promise<Fault | undefined> {
  if (!trial.readsEnvironment) return undefined;
  const unnamed = await breachIn(trial, ['unnamed']);
  if (unnamed) {
    const message =
      'The signature check can be skipped wherever the environment is not named production.';
    return { kind: KIND, at: unnamed.at, severity: 'high', message };
  }
  const named = OTHER_DEVELOPMENT.filter((name) => trial.environments.has(name));
  const bypass = await breachIn(trial, ['development', ...named]);
  if (!bypass) return undefined;
  const message = `The signature check can be skipped where the environment is ${bypass.environment}.`;
  return { kind: KIND, at: bypass.at, severity: 'medium', keepsState: true, message };
}

/** The worst way round the check, if there is one. */
export async function findScenarioBypass(trial: Trial): Promise<Fault | undefined> {
  return (await withoutHeader(trial)) ?? (await withoutSecret(trial)) ?? outsideProduction(trial);
}
