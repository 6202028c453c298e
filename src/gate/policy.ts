import fs from 'node:fs';
import path from 'node:path';
import { readSettingsFile } from '../config/config-file.js';
import type { Config } from '../config/schema.js';
import { codeOf, UsageError } from '../model/errors.js';
import { joinPaths } from '../model/paths.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Repository } from '../repo/repository.js';
import { decodeText } from '../syntax/decode.js';
import type { Entry } from './known-findings.js';
import { patternTest, type PathTest } from './path-filter.js';

const IGNORE_FILE = '.gatepostignore';

/** Where to learn what became of a baselined file that is gone. */
export interface History {
  repository: Repository;
  tip: string;
  /** The snapshot's root within the repository. */
  folder: string;
}

/** What a team has chosen to accept. */
export interface Policy {
  baseline: readonly Entry[];
  isIgnored: PathTest;
  history?: History;
}

export const NO_POLICY: Policy = { baseline: [], isIgnored: () => false };

/** Gives the bytes of a file under the root, or undefined if there is none. */
export type ReadFile = (name: string) => Promise<Uint8Array | undefined>;

export function fromSnapshot(snapshot: Snapshot): ReadFile {
  return async (name) => (snapshot.has(name) ? readSettingsFile(snapshot, name) : undefined);
}

export function fromDisk(root: string): ReadFile {
  return async (name) => {
    const file = path.resolve(root, name);
    try {
      return fs.existsSync(file) ? fs.readFileSync(file) : undefined;
    } catch (error) {
      throw new UsageError(`${name} cannot be read (${codeOf(error)}): make it a readable file.`);
    }
  };
}

export function baselinePathOf({ baseline }: Config): string {
  return path.isAbsolute(baseline.path) ? baseline.path : joinPaths(baseline.path);
}

export async function loadBaseline(config: Config, read: ReadFile): Promise<Entry[] | undefined> {
  const name = baselinePathOf(config);
  const bytes = await read(name);
  return bytes && (await import('./baseline-file.js')).parseBaseline(name, bytes);
}

export async function loadPolicy(
  config: Config,
  read: ReadFile,
  history?: History,
): Promise<Policy> {
  const ignoreFile = await read(IGNORE_FILE);
  const patterns = (ignoreFile && decodeText(ignoreFile)?.text.split(/\r\n?|\n/)) ?? [];
  const baseline = config.baseline.enabled ? await loadBaseline(config, read) : [];
  return { baseline: baseline ?? [], isIgnored: await patternTest(patterns), history };
}
