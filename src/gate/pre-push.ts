import { uniqueBy } from '../model/collections.js';
import { configFileIn, type ConfigFile } from '../config/config-file.js';
import { resolveConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { SEVERITIES } from '../model/severity.js';
import { differenceBetween, type Snapshot } from '../model/snapshot.js';
import { blobSnapshot } from '../repo/blob-snapshot.js';
import { commitSnapshot, listCommit } from '../repo/commit-snapshot.js';
import type { Repository } from '../repo/repository.js';
import { SETTINGS_SIZE_LIMIT } from '../repo/size-limit.js';
import { Analysis } from './analysis.js';
import { judgeCommits } from './commit-secrets.js';
import { dropEchoed } from './echoes.js';
import { createEngine, finishRun, limitedTo, type Engine } from './engine.js';
import { judge } from './judge.js';
import { overridesOf, type RunOptions } from './options.js';
import { parentWithOwnConfig, plainParent } from './parent.js';
import { fromSnapshot, loadPolicy } from './policy.js';
import { findOutgoing, type Outgoing, type Push } from './pushed-refs.js';
import { mergeJudgements, type GateResult, type Judgement } from './result.js';

/** What the readiness step needs to know of a pushed commit. */
export interface PushedTip {
  commit: string;
  config: Config;
  configFile: ConfigFile | undefined;
  snapshot: Snapshot;
  boundary: Snapshot[];
}

export interface PushResult extends GateResult {
  tips: PushedTip[];
}

interface JudgedTip {
  tip: PushedTip;
  engine: Engine;
  judgement: Judgement;
}

async function judgeTip(
  repository: Repository,
  { tip: commit, commits, boundary: boundaryIds }: Outgoing,
  options: RunOptions,
  namedConfig: ConfigFile | undefined,
): Promise<JudgedTip> {
  const listing = await listCommit(repository, commit);
  const settings = blobSnapshot(repository, listing, SETTINGS_SIZE_LIMIT);
  const configFile = namedConfig ?? (await configFileIn(settings));
  const config = resolveConfig(configFile, overridesOf(options));
  const policy = await loadPolicy(config, fromSnapshot(settings), {
    repository,
    tip: commit,
    folder: '',
  });
  const engine = await createEngine({ config, options, repository });
  const snapshot = blobSnapshot(repository, listing, config.max_file_size);
  const boundary: Snapshot[] = [];
  for (const id of boundaryIds)
    boundary.push(await commitSnapshot(repository, id, config.max_file_size));

  // A secret travels in every commit. For the other checks only the result counts.
  const tipEngine = limitedTo(engine, ['tiers', 'webhooks']);
  const createParent = namedConfig ? plainParent : parentWithOwnConfig;
  const parents = await Promise.all(
    boundary.map(async (before) =>
      createParent(tipEngine, before, differenceBetween(before, snapshot)),
    ),
  );
  const atTip = await judge(new Analysis(tipEngine, snapshot), { policy, parents });
  const inCommits = await judgeCommits(engine, policy, {
    repository,
    folder: '',
    commits,
    tip: snapshot,
  });
  engine.cache.save();
  const judgement = { ...mergeJudgements([inCommits, atTip]), files: atTip.files };
  return { tip: { commit, config, configFile, snapshot, boundary }, engine, judgement };
}

/** Refs that share commits would report them twice. */
function withoutRepeats(judgement: Judgement): Judgement {
  const distinct = <T>(items: T[]): T[] => uniqueBy(items, (item) => JSON.stringify(item));
  return {
    ...judgement,
    findings: dropEchoed(distinct(judgement.findings)),
    handlers: distinct(judgement.handlers),
    skipped: distinct(judgement.skipped),
    stale: distinct(judgement.stale),
  };
}

/** The push gate, up to readiness: what the outgoing commits have and the remote does not. */
export async function runPrePush(
  repository: Repository,
  push: Push,
  options: RunOptions,
): Promise<PushResult> {
  const { configPath } = options;
  const namedConfig = configPath
    ? await (await import('../config/search.js')).loadConfigFile(configPath)
    : undefined;
  const judged: JudgedTip[] = [];
  for (const outgoing of await findOutgoing(repository, push)) {
    judged.push(await judgeTip(repository, outgoing, options, namedConfig));
  }
  // Where the tips' configs differ, the strictest `fail_on` decides.
  const strictness = ({ engine }: JudgedTip): number => SEVERITIES.indexOf(engine.config.fail_on);
  const engine =
    judged.toSorted((left, right) => strictness(right) - strictness(left))[0]?.engine ??
    (await createEngine({ config: resolveConfig(namedConfig, overridesOf(options)), options }));
  const judgement = withoutRepeats(mergeJudgements(judged.map((one) => one.judgement)));
  return { ...finishRun(engine, 'pre-push', judgement), tips: judged.map(({ tip }) => tip) };
}
