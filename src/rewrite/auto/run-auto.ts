import fs from 'node:fs';
import path from 'node:path';
import { snapshotOf, type Site } from '../../gate/workspace.js';
import { relativePath } from '../../repo/disk-paths.js';
import { EngineError, messageOf, UsageError } from '../../model/errors.js';
import { isInside } from '../../model/paths.js';
import { git } from '../../repo/git.js';
import { listWithGit, listWithoutGit } from '../../repo/work-tree-files.js';
import { claimEmptyFolder } from '../../survey/empty-folder.js';
import { surveyOf, type Survey } from '../../survey/survey.js';
import { relativeWiring, type Wiring } from '../../survey/wire.js';
import { applyChanges } from '../apply-changes.js';
import { planMoves, type Plan } from './plan.js';
import type { Pin } from './relocation.js';

export interface AutoOptions {
  apply: boolean;
  /** A folder for a sorted copy. */
  out: string | undefined;
}

export interface AutoResult extends Plan {
  isApplied: boolean;
  /** After the moves, and with no violation excused. */
  wire: Wiring;
}

async function requireCleanWorkTree({ repository, root, dir }: Site): Promise<void> {
  const otherWay = 'or use --out DIR to work on a copy';
  if (!repository) {
    throw new UsageError(
      `--apply needs git to undo it, and ${dir} is not in a repository: commit it, ${otherWay}.`,
    );
  }
  const args = ['--no-optional-locks', 'status', '--porcelain', '--untracked-files=normal', '.'];
  const [first] = (await git(root, args)).split('\n');
  if (first) {
    throw new UsageError(
      `--apply needs a clean work tree, and this one is dirty (${first.slice(3)}): commit or stash your changes, ${otherWay}.`,
    );
  }
}

/** A snapshot has no links, so they are looked for on the disk. */
function linkTargets(root: string, names: string[], { snapshot, sources }: Survey): Pin[] {
  return names.flatMap((name) => {
    const file = path.join(root, name);
    if (snapshot.has(name) || !fs.existsSync(file) || !fs.lstatSync(file).isSymbolicLink())
      return [];
    const target = relativePath(root, fs.realpathSync.native(file));
    const reached = sources.filter((source) => source === target || isInside(source, target));
    return reached.map((source) => ({ path: source, reason: `the link ${name} leads to it` }));
  });
}

function writeCopy(root: string, names: string[], out: string, { changes }: Plan): void {
  const copy = claimEmptyFolder(out);
  try {
    for (const name of names) {
      const file = path.join(root, name);
      // git also lists a tracked file that has been deleted.
      if (!fs.lstatSync(file, { throwIfNoEntry: false })) continue;
      fs.cpSync(file, path.join(copy, name), { recursive: true, verbatimSymlinks: true });
    }
    applyChanges(copy, changes);
  } catch (error) {
    for (const name of fs.readdirSync(copy)) fs.rmSync(path.join(copy, name), { recursive: true });
    throw new EngineError(`Could not write the copy (${messageOf(error)}). ${out} is empty.`);
  }
}

export async function runAuto(site: Site, { apply, out }: AutoOptions): Promise<AutoResult> {
  // A copy holds only the folder itself. In place, importers around it are kept right too.
  const [root, scope] = out === undefined ? [site.root, site.scope] : [site.dir, ''];
  if (apply && out === undefined) await requireCleanWorkTree(site);
  const names = [...(await (site.repository ? listWithGit : listWithoutGit)(root)).keys()];
  const snapshot = await snapshotOf(site, root);
  const survey = await surveyOf({ snapshot, scope, config: site.config });
  const plan = await planMoves(survey, linkTargets(root, names, survey));
  // Last to read: the snapshot reads the disk on demand, and the files are about to move.
  const wire = relativeWiring(await plan.after.wire(), scope);
  if (out !== undefined) writeCopy(root, names, out, plan);
  else if (apply) applyChanges(root, plan.changes);
  return { ...plan, wire, isApplied: apply || out !== undefined };
}
