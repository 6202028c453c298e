import type { Check } from '../checks/check.js';
import { loadCheck } from '../checks/registry.js';
import type { Config } from '../config/schema.js';
import { CHECK_NAMES, type CheckName } from '../model/finding.js';
import { isInside } from '../model/paths.js';
import type { CheckSettings } from '../model/settings.js';
import { Cache } from '../repo/cache.js';
import type { Repository } from '../repo/repository.js';
import type { RunOptions } from './options.js';
import { patternTest, type PathTest } from './path-filter.js';
import type { GateResult, Judgement, Mode } from './result.js';

export interface EngineSetup {
  config: Config;
  options: RunOptions;
  repository?: Repository;
  /** Only files under this folder are reported. */
  scope?: string;
}

/** All that stays the same from one snapshot to the next within a run. */
export interface Engine extends EngineSetup {
  settings: CheckSettings;
  checks: Check[];
  cache: Cache;
  /** Whether outcomes are stored: a later run may want them, or this one examines a project again. */
  keepsOutcomes: boolean;
  isReported: PathTest;
  timings: Map<string, number>;
}

function settingsOf(config: Config, includeTests = false): CheckSettings {
  return { tiers: config.tiers, secrets: config.secrets, webhooks: config.webhooks, includeTests };
}

/** Patterns from a flag are relative to the scanned folder, and those of the config to its own. */
async function reportedPaths({ config, options, scope = '' }: EngineSetup): Promise<PathTest> {
  const isIncluded = await patternTest(config.include, options.include ? scope : '');
  const isExcluded = await patternTest(config.exclude, options.exclude ? scope : '');
  return (path) =>
    isInside(path, scope) && (config.include.length === 0 || isIncluded(path)) && !isExcluded(path);
}

export async function createEngine(setup: EngineSetup): Promise<Engine> {
  const { config, options, repository, scope } = setup;
  const settings = settingsOf(config, options.includeTests);
  const names = CHECK_NAMES.filter((name) => options.checks?.includes(name) ?? true);
  const home = options.cache === false ? undefined : repository;
  return {
    config,
    options,
    repository,
    scope,
    settings,
    checks: await Promise.all(names.map((name) => loadCheck(name, settings))),
    cache: new Cache(home, [settings, config.max_file_size]),
    keepsOutcomes: home !== undefined,
    isReported: await reportedPaths(setup),
    timings: new Map(),
  };
}

/** The same engine and cache, with fewer checks. */
export function limitedTo(engine: Engine, names: readonly CheckName[]): Engine {
  return { ...engine, checks: engine.checks.filter((check) => names.includes(check.name)) };
}

export async function timed<T>(engine: Engine, stage: string, work: () => Promise<T>): Promise<T> {
  const started = process.uptime();
  const result = await work();
  const elapsed = (process.uptime() - started) * 1000;
  engine.timings.set(stage, (engine.timings.get(stage) ?? 0) + elapsed);
  return result;
}

export function finishRun(
  engine: Engine,
  mode: Mode,
  judgement: Judgement,
  warnings: string[] = [],
): GateResult {
  const { cache, config, timings, options } = engine;
  cache.save();
  const strictSuppressions = options.strictSuppressions ?? false;
  return { ...judgement, mode, config, warnings, timings, strictSuppressions };
}
