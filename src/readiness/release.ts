import { maskSecrets } from '../checks/secrets/mask-secrets.js';
import type { Config } from '../config/schema.js';
import { UsageError } from '../model/errors.js';
import { withEdits } from '../model/memory-snapshot.js';
import type { Progress } from '../model/progress.js';
import { didYouMean } from '../model/spelling.js';
import { hasFile } from './checkout/checkout.js';
import { openCheckout, type WorkTreeCheckout } from './checkout/open.js';
import { releaseGroups } from './groups/release-groups.js';
import { inspectionOf, type Inspection } from './inspection.js';
import {
  isOwnOutput,
  type CommandRun,
  type Release,
  type ReleaseGroup,
} from './release-context.js';
import { runChecks, type Examined } from './run-checks.js';
import { RUNNING_IN } from './running/run-command.js';

export interface ReleaseOptions {
  /** False is `--no-run`. */
  run: boolean;
  comprehensive: boolean;
  configPath?: string;
  progress?: Progress;
}

export interface ReleaseRun extends Inspection {
  /** The absolute path of the project. */
  root: string;
  examined: Examined[];
  commands: CommandRun[];
}

function refuseUnknownIds(severity: Config['release']['severity'], groups: ReleaseGroup[]): void {
  const known = groups.flatMap(({ checks }) => checks.map(({ id }) => id));
  const unknown = Object.keys(severity).find((id) => !known.includes(id));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) ?? '`gatepost release --no-run` lists the checks.';
  throw new UsageError(
    `release.severity names ${unknown}, which is not a check of release. ${hint}`,
  );
}

/** For the commands that have nothing to say without a package.json. */
export async function openPackages(dir: string, configPath?: string): Promise<WorkTreeCheckout> {
  const checkout = await openCheckout(dir, 'all', { configPath });
  if (hasFile(checkout, 'package.json')) return checkout;
  throw new UsageError(
    `There is no package.json in ${checkout.disk.root}: name a package's folder.`,
  );
}

/** Is this package ready to publish? It runs the project's scripts, and writes nothing itself. */
export async function release(dir: string, options: ReleaseOptions): Promise<ReleaseRun> {
  const checkout = await openPackages(dir, options.configPath);
  const { severity, metadata } = checkout.config.release;
  const groups = releaseGroups(metadata.required_fields);
  refuseUnknownIds(severity, groups);
  const run = options.run && process.env[RUNNING_IN] !== checkout.disk.root;
  const ownOutput = checkout.snapshot.paths.filter(isOwnOutput);
  const snapshot = withEdits(checkout.snapshot, new Map(ownOutput.map((path) => [path, null])));
  const context: Release = { ...checkout, snapshot, mayRun: run, commands: [] };
  const examined = await runChecks(groups, context, {
    ...options,
    run,
    severity,
    mask: maskSecrets,
  });
  const { disk, commands } = context;
  return { ...inspectionOf(context, examined), root: disk.root, examined, commands };
}
