import fs from 'node:fs';
import path from 'node:path';
import {
  CONFIG_NAMES,
  configFileIn,
  parseConfigFile,
  type ConfigFile,
} from '../config/config-file.js';
import { resolveConfig } from '../config/load.js';
import type { Snapshot } from '../model/snapshot.js';
import { blobSnapshot } from '../repo/blob-snapshot.js';
import { differenceOf, listSide } from '../repo/raw-diff.js';
import { SETTINGS_SIZE_LIMIT } from '../repo/size-limit.js';
import type { Staged } from '../repo/staged.js';
import { Analysis } from './analysis.js';
import { createEngine, finishRun } from './engine.js';
import { judge } from './judge.js';
import { overridesOf, type RunOptions } from './options.js';
import { parentWithOwnConfig, plainParent } from './parent.js';
import { fromDisk, fromSnapshot, loadPolicy, type ReadFile } from './policy.js';
import type { GateResult } from './result.js';

export interface CheckOptions extends RunOptions {
  /** What `files` are relative to. */
  cwd: string;
  files?: readonly string[];
}

/** Settings come from the index. One that git does not know is taken from disk, with a warning. */
class StagedSettings {
  readonly warnings: string[] = [];

  constructor(
    private readonly root: string,
    private readonly index: Snapshot,
  ) {}

  readonly read: ReadFile = async (name) => {
    if (this.index.has(name)) return fromSnapshot(this.index)(name);
    const bytes = await fromDisk(this.root)(name);
    if (bytes) this.warnAbout(name);
    return bytes;
  };

  async untrackedConfig(): Promise<ConfigFile | undefined> {
    for (const name of CONFIG_NAMES) {
      if (this.index.has(name) || !fs.existsSync(path.join(this.root, name))) continue;
      const file = await parseConfigFile(name, (await fromDisk(this.root)(name)) ?? Buffer.of());
      if (!file) continue;
      this.warnAbout(name);
      return file;
    }
    return undefined;
  }

  private warnAbout(name: string): void {
    this.warnings.push(
      `${name} is used, but git does not know it, so CI will not see it: \`git add\` it.`,
    );
  }
}

async function outsideConfig(options: CheckOptions): Promise<ConfigFile | undefined> {
  if (!options.configPath) return undefined;
  return (await import('../config/search.js')).loadConfigFile(options.configPath);
}

/** The pre-commit gate: what the index has, and no parent of the coming commit had. */
export async function runCheck(staged: Staged, options: CheckOptions): Promise<GateResult> {
  const { repository, listing, changes } = staged;
  const settingsIndex = blobSnapshot(repository, listing, SETTINGS_SIZE_LIMIT);
  const settings = new StagedSettings(repository.root, settingsIndex);
  const namedConfig = await outsideConfig(options);
  const trackedConfig = namedConfig ? undefined : await configFileIn(settingsIndex);
  const foreignConfig = trackedConfig
    ? undefined
    : (namedConfig ?? (await settings.untrackedConfig()));
  const config = resolveConfig(trackedConfig ?? foreignConfig, overridesOf(options));
  const history = repository.head ? { repository, tip: repository.head, folder: '' } : undefined;
  const policy = await loadPolicy(config, settings.read, history);
  const engine = await createEngine({ config, options, repository });

  // A config from outside the index is no part of the change, and holds for the parents too.
  const createParent = foreignConfig ? plainParent : parentWithOwnConfig;
  const parents = await Promise.all(
    changes.map(async (since) => {
      const snapshot = blobSnapshot(
        repository,
        listSide(since, 'before', listing),
        config.max_file_size,
      );
      return createParent(engine, snapshot, differenceOf(since));
    }),
  );
  const index = blobSnapshot(repository, listing, config.max_file_size);
  const { snapshot, named } = options.files?.length
    ? (await import('./named-files.js')).withNamedFiles(staged, index, options, config)
    : { snapshot: index, named: [] };
  const judgement = await judge(new Analysis(engine, snapshot), { policy, parents, named });
  return finishRun(engine, 'check', judgement, settings.warnings);
}
