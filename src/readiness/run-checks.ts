import { setTimeout as delay } from 'node:timers/promises';
import type { Config } from '../config/schema.js';
import { mapLimited } from '../model/collections.js';
import { messageOf } from '../model/errors.js';
import { maskTokens } from '../model/mask.js';
import type { Progress } from '../model/progress.js';
import type { Group, ReadinessCheck, Repair, Scope, Trait } from './check.js';
import type { Checkout } from './checkout/checkout.js';
import { Package } from './checkout/package.js';
import {
  isProblem,
  skip,
  unavailable,
  type CheckResult,
  type Evidence,
  type Outcome,
} from './result.js';

export interface Plan {
  /** False is `--no-run`. */
  run: boolean;
  comprehensive: boolean;
  severity: Config['release']['severity'];
  /** Hides the secrets in a text. */
  mask: (text: string) => string;
  progress?: Progress;
}

export const PREFLIGHT_PLAN: Plan = {
  run: false,
  comprehensive: false,
  severity: {},
  mask: maskTokens,
};

export interface Examined {
  result: CheckResult;
  repairs: Repair[];
}

interface Task<Context> {
  check: ReadinessCheck<Context>;
  pkg: Package;
  scope: Scope;
}

function reasonToSkip<Context>(
  { check, pkg, scope }: Task<Context>,
  { packages }: Checkout,
  plan: Plan,
): string | undefined {
  const has = (trait: Trait): boolean => check.traits?.includes(trait) ?? false;
  if (plan.severity[check.id] === 'off') return 'Turned off in the config.';
  if (has('comprehensive') && !plan.comprehensive) return 'It needs --comprehensive.';
  if (has('runs') && !plan.run) return 'Left out by --no-run.';
  if (pkg.manifest.fault && !has('without-manifest')) return `${pkg.manifest.path} cannot be used.`;
  if (!has('publishing')) return undefined;
  if (scope === 'package') return pkg.isPublishable ? undefined : 'The package is not published.';
  return packages.some((each) => each.isPublishable) ? undefined : 'Nothing is publishable.';
}

function maskEvidence({ file, line, field, command, detail }: Evidence, { mask }: Plan): Evidence {
  return {
    file,
    ...(line !== undefined && { line }),
    ...(field && { field: mask(field) }),
    ...(command && { command: mask(command) }),
    ...(detail && { detail: mask(detail) }),
  };
}

function distinct(evidence: Evidence[]): Evidence[] {
  return [...new Map(evidence.map((item) => [JSON.stringify(item), item])).values()];
}

function withSeverity(outcome: Outcome, severity: Plan['severity'][string] | undefined): Outcome {
  const isUnmet = isProblem(outcome) || outcome.status === 'info';
  return isUnmet && severity && severity !== 'off' ? { ...outcome, status: severity } : outcome;
}

async function examine<Context extends Checkout>(
  task: Task<Context>,
  test: () => Outcome | Promise<Outcome>,
  context: Context,
  plan: Plan,
): Promise<Examined> {
  const { check, pkg } = task;
  const reason = reasonToSkip(task, context, plan);
  if (reason === undefined) plan.progress?.(`${check.id} ${pkg.folder}`);
  const outcome = withSeverity(reason ? skip(reason) : await test(), plan.severity[check.id]);
  const isUnmet = isProblem(outcome);
  const repairs = isUnmet ? ((await check.repairs?.(pkg, context)) ?? []) : [];
  const remedy = outcome.remedy ?? (isUnmet ? check.remedy : undefined);
  // An info that the config raises to a warn or a fail may have no evidence of its own.
  const evidence = isUnmet && outcome.evidence.length === 0 ? pkg.at() : outcome.evidence;
  const auto = repairs.some(({ needsPerson }) => needsPerson === undefined);
  const result: CheckResult = {
    id: check.id,
    status: outcome.status,
    message: plan.mask(outcome.message),
    package: pkg.label,
    evidence: distinct(evidence).map((item) => maskEvidence(item, plan)),
    fix: remedy === undefined ? null : { text: plan.mask(remedy), auto },
    ...(outcome.unavailable && { unavailable: true }),
  };
  return { result, repairs };
}

async function withinTime(
  test: () => Outcome | Promise<Outcome>,
  seconds: number,
  command: string,
): Promise<Outcome> {
  const late = unavailable(`it took more than ${seconds} s.`, command);
  const deadline = performance.now() + seconds * 1000;
  const timer = new AbortController();
  try {
    const timeout = delay(seconds * 1000, late, { signal: timer.signal }).catch(() => late);
    const outcome = await Promise.race([timeout, test()]);
    // Work that never waits for anything gives the timer no turn.
    return performance.now() > deadline ? late : outcome;
  } catch (error) {
    if (performance.now() > deadline) return late;
    return unavailable(`it crashed (${messageOf(error)}).`, command);
  } finally {
    timer.abort();
  }
}

function tasksOf<Context extends Checkout>(
  group: Group<Context>,
  context: Context,
): Task<Context>[] {
  return group.checks.flatMap((check) => {
    const scope = check.scope ?? group.scope;
    const packages = scope === 'root' ? [context.root] : context.packages;
    return packages.map((pkg) => ({ check, pkg, scope }));
  });
}

/** Runs the groups in their order. */
export async function runChecks<Context extends Checkout>(
  groups: readonly Group<Context>[],
  context: Context,
  plan: Plan,
): Promise<Examined[]> {
  const examined: Examined[] = [];
  const seconds = context.config.release.maintenance_timeout;
  for (const group of groups) {
    const { bestEffort } = group;
    const results = await mapLimited(tasksOf(group, context), bestEffort ? Infinity : 1, (task) => {
      const test = (): Outcome | Promise<Outcome> => task.check.test(task.pkg, context);
      if (!bestEffort) return examine(task, test, context, plan);
      const command = task.check.byHand ?? 'gatepost release';
      return examine(task, () => withinTime(test, seconds, command), context, plan);
    });
    examined.push(...results);
  }
  return examined;
}
