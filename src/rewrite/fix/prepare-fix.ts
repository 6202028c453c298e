import path from 'node:path';
import { Analysis } from '../../gate/analysis.js';
import { limitedTo } from '../../gate/engine.js';
import { judge } from '../../gate/judge.js';
import { isEcho } from '../../gate/known-findings.js';
import type { GateOptions } from '../../gate/options.js';
import type { JudgedFinding } from '../../gate/result.js';
import { openWorkTree } from '../../gate/scan.js';
import { compareText } from '../../model/collections.js';
import type { Finding, Skipped } from '../../model/finding.js';
import type { Project } from '../../syntax/project.js';
import { relativePath } from '../../repo/disk-paths.js';
import { editedFiles } from './edits.js';
import { patchOf, type Patch } from './patch.js';
import { editsOf, planFixes, type FixMode } from './plan.js';
import type { Manual, Proposal } from './propose.js';
import { sourceAt, type Safety } from './repair.js';
import { ruleFilter } from './rule-filter.js';
import { writeRepairs, type Rewrite } from './stage.js';

export interface FixOptions extends GateOptions {
  mode: FixMode;
  only?: string[];
}

export interface Fix {
  finding: Finding;
  safety: Safety;
  /** This repair alone. */
  patches: Patch[];
}

/** Paths are relative to the folder that was asked for. */
export interface PreparedFix {
  mode: FixMode;
  fixes: Fix[];
  manual: Manual[];
  /** All of the repairs together. */
  patches: Patch[];
  skipped: Skipped[];
  /** Some repaired finding has an entry in the baseline. */
  outdatesBaseline: boolean;
  write(): Promise<void>;
}

/** A baseline holds debts, which are worth repairing. A comment or an ignore file is a decision. */
function isOpen({ suppressed, ruleId }: JudgedFinding): boolean {
  return (
    (suppressed === null || suppressed === 'baseline') && !ruleId.endsWith('/library-verified')
  );
}

async function rewritesOf(project: Project, fixes: readonly Proposal[]): Promise<Rewrite[]> {
  const files = [...(await editedFiles(project, editsOf(fixes)))];
  const rewrites = files
    .sort(([one], [other]) => compareText(one, other))
    .map(async ([file, after]) => ({
      path: file,
      before: (await sourceAt(project, file)).bytes,
      after,
    }));
  return Promise.all(rewrites);
}

/** Works out and proves the repairs. Nothing is written until `write` is called. */
export async function prepareFix(dir: string, options: FixOptions): Promise<PreparedFix> {
  const isWanted = ruleFilter(options.only);
  const tree = await openWorkTree(dir, options);
  const { site, snapshot, policy } = tree;
  // Each proof is a scan, which then examines only what the repair can affect.
  const engine = { ...tree.engine, keepsOutcomes: true };
  const webhooks = new Analysis(limitedTo(engine, ['webhooks']), snapshot);
  const { findings, skipped } = await judge(webhooks, { policy, countsCoverage: false });
  const open = findings.filter((finding) => isOpen(finding) && isWanted(finding.ruleId));
  const analysis = new Analysis(engine, snapshot);
  const plan = await planFixes(analysis, policy, open, options.mode);

  const project = analysis.view.project();
  const secrecy = { settings: engine.settings.secrets, literals: findings.filter(isEcho) };
  const shown = <T extends { path: string }>(item: T): T => ({
    ...item,
    path: relativePath(site.dir, path.join(site.root, item.path)),
  });
  const patchesOf = (rewrites: readonly Rewrite[]): Promise<Patch[]> =>
    Promise.all(rewrites.map(async (rewrite) => shown(await patchOf(rewrite, secrecy))));
  const describe = async (fix: Proposal): Promise<Fix> => ({
    finding: shown(fix.finding),
    safety: fix.safety,
    patches: await patchesOf(await rewritesOf(project, [fix])),
  });
  const rewrites = await rewritesOf(project, plan.fixes);
  const repaired = plan.fixes.map(({ finding }) => finding);
  return {
    mode: options.mode,
    fixes: await Promise.all(plan.fixes.map(describe)),
    manual: plan.manual.map((entry) => ({ ...entry, finding: shown(entry.finding) })),
    patches: await patchesOf(rewrites),
    skipped: skipped.map(shown),
    outdatesBaseline: open.some((finding) => finding.suppressed && repaired.includes(finding)),
    write: () => writeRepairs(site.root, analysis, rewrites, repaired),
  };
}
