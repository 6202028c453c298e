import type { Check } from '../checks/check.js';
import { loadCheck } from '../checks/registry.js';
import { CONFIG_NAMES, configFileIn } from '../config/config-file.js';
import { resolveConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { UsageError } from '../model/errors.js';
import type { Finding } from '../model/finding.js';
import type { Difference, Snapshot } from '../model/snapshot.js';
import { Analysis } from './analysis.js';
import { createEngine, type Engine } from './engine.js';
import { overridesOf } from './options.js';

/** A snapshot whose findings are old. */
export interface Parent {
  analysis: Analysis;
  difference: Difference;
  /** Its config finds other things, so that any file may have a new finding. */
  hasOtherRules: boolean;
}

function rulesOf({
  tiers,
  secrets,
  webhooks,
  rules,
  include,
  exclude,
  max_file_size,
}: Config): string {
  return JSON.stringify([tiers, secrets, webhooks, rules, include, exclude, max_file_size]);
}

/** A parent that shares the engine, whatever its own config says. */
export function plainParent(engine: Engine, snapshot: Snapshot, difference: Difference): Parent {
  return { analysis: new Analysis(engine, snapshot), difference, hasOtherRules: false };
}

/** A parent is judged by its own config, as a scan of it would be, unless that is broken. */
export async function parentWithOwnConfig(
  engine: Engine,
  snapshot: Snapshot,
  difference: Difference,
): Promise<Parent> {
  const plain = plainParent(engine, snapshot, difference);
  const touchesConfig = Object.values(difference).some((paths: string[]) =>
    CONFIG_NAMES.some((name) => paths.includes(name)),
  );
  if (!touchesConfig) return plain;
  try {
    const config = resolveConfig(await configFileIn(snapshot), overridesOf(engine.options));
    if (rulesOf(config) === rulesOf(engine.config)) return plain;
    const analysis = new Analysis(await createEngine({ ...engine, config }), snapshot);
    return { analysis, difference, hasOtherRules: true };
  } catch (error) {
    if (error instanceof UsageError) return plain;
    throw error;
  }
}

/** The parent's findings in these files, from the checks that could know one of `findings`. */
export async function findingsOfParent(
  { analysis }: Parent,
  findings: readonly Finding[],
  paths: ReadonlySet<string>,
): Promise<Finding[]> {
  const { checks, settings, isReported } = analysis.engine;
  const names = new Set(findings.map((finding) => finding.check));
  // Whether a secret is old must not depend on which checks run.
  if (findings.some((finding) => finding.identity.kind === 'secret')) names.add('secrets');
  const found: Finding[][] = [];
  for (const name of names) {
    const check: Check =
      checks.find((known) => known.name === name) ?? (await loadCheck(name, settings));
    const subjects = await analysis.subjectsFor(check, (path) => paths.has(path));
    found.push((await analysis.examine(check, subjects)).findings);
  }
  return found.flat().filter((finding) => isReported(finding.path));
}
