// Tries the ways round a check that holds in production: no header, no secret, another environment.
import { unique } from '../../../model/collections.js';
import type { Span } from '../../../syntax/flow/form.js';
import { isHeader, originsOf } from '../engine/origins.js';
import type { Scenario } from '../engine/run.js';
import { SIGNING_HEADER } from '../engine/control.js';
import type { Fault } from './fault.js';
import type { Trial } from './trial.js';

const MAX_VARIANTS = 6;
const DEVELOPMENT = ['development', 'test', 'dev', 'local', 'testing'];

/** Each alone, and then all together. */
function subsetsOf(names: readonly string[]): string[][] {
  const few = unique(names).slice(0, MAX_VARIANTS);
  return [...few.map((name) => [name]), ...(few.length > 1 ? [few] : [])];
}

function absentHeaderScenarios({ genuine: { run, trace } }: Trial): Partial<Scenario>[] {
  const offered = trace.verifications.flatMap((one) =>
    one.offered ? originsOf(run, one.offered) : [],
  );
  const read = [...trace.signs.headers, ...trace.sharedSigns.headers].filter((name) =>
    SIGNING_HEADER.test(name),
  );
  return subsetsOf([...offered.filter(isHeader).flatMap(({ name }) => name ?? []), ...read]).map(
    (absentHeaders) => ({ absentHeaders }),
  );
}

function unsetSecretScenarios({ genuine: { run, trace } }: Trial): Partial<Scenario>[] {
  const keyed = trace.verifications.map(({ at, key }) => ({
    at,
    settings: (key ? originsOf(run, key) : []).filter((origin) => origin.kind === 'setting'),
  }));
  const keyedChecks = new Set(
    keyed.filter(({ settings }) => settings.length > 0).map(({ at }) => at),
  );
  const names = [
    ...keyed.flatMap(({ settings }) => settings.map(({ name }) => name)),
    ...trace.testedSettings,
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
    const turns = [...branches].filter(([at, taken]) => usual.get(at) === !taken);
    return { ...scenario, at: turns.at(-1)?.[0] ?? verifications[0]?.at };
  }
  return undefined;
}

/** The worst way round the check, if there is one. */
export async function findScenarioBypass(trial: Trial): Promise<Fault | undefined> {
  const kind = 'verification-bypass';
  const [withoutHeaders, withoutSecrets] = [
    absentHeaderScenarios(trial),
    unsetSecretScenarios(trial),
  ];
  const headerless = await firstBreach(trial, withoutHeaders);
  if (headerless)
    return {
      kind,
      at: headerless.at,
      message: `A request without the ${headerless.absentHeaders?.join(' or ')} header skips the signature check.`,
    };
  const hasToken = trial.genuine.trace.verifications.every(({ method }) => method === 'token');
  const withNeither = hasToken ? [{ ...withoutHeaders.at(-1), ...withoutSecrets.at(-1) }] : [];
  const unset = await firstBreach(trial, [...withoutSecrets, ...withNeither]);
  if (unset)
    return {
      kind,
      at: unset.at,
      severity: 'high',
      message: `Where ${unset.unsetSettings?.join(' or ')} is not set, a forged request is accepted.`,
    };
  if (!trial.genuine.run.readsEnvironment) return undefined;
  const variants = [{}, ...withoutHeaders.slice(-1), ...withoutSecrets.slice(-1)];
  const inEnvironments = (names: string[]): Partial<Scenario>[] =>
    names.flatMap((environment) => variants.map((variant) => ({ ...variant, environment })));
  const unnamed = await firstBreach(trial, inEnvironments(['unnamed']));
  if (unnamed) {
    return {
      kind,
      at: unnamed.at,
      severity: 'high',
      message:
        'The signature check can be skipped wherever the environment is not named production.',
    };
  }
  const development = await firstBreach(trial, inEnvironments(DEVELOPMENT));
  return (
    development && {
      kind,
      at: development.at,
      severity: 'medium',
      keepsState: true,
      message: `The signature check can be skipped where the environment is ${development.environment}.`,
    }
  );
}
