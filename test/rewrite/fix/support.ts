import { resolveConfig } from '../../../src/config/load.js';
import { Analysis } from '../../../src/gate/analysis.js';
import { createEngine } from '../../../src/gate/engine.js';
import { judge } from '../../../src/gate/judge.js';
import { NO_POLICY } from '../../../src/gate/policy.js';
import { isFault } from '../../../src/gate/result.js';
import { memorySnapshot } from '../../../src/model/memory-snapshot.js';
import { editedFiles } from '../../../src/rewrite/fix/edits.js';
import { editsOf, planFixes, type FixMode } from '../../../src/rewrite/fix/plan.js';

export type Sources = Record<string, string>;

export async function analysisOf(files: Sources) {
  const engine = await createEngine({ config: resolveConfig(undefined), options: {} });
  return new Analysis(engine, memorySnapshot(files));
}

/** The files after `fix`, in memory. */
export async function repair(files: Sources, mode: FixMode = 'safe') {
  const analysis = await analysisOf(files);
  const findings = (await judge(analysis, { policy: NO_POLICY })).findings.filter(isFault);
  const plan = await planFixes(analysis, NO_POLICY, findings, mode);
  const edited = await editedFiles(analysis.view.project(), editsOf(plan.fixes));
  const changed = Object.fromEntries([...edited].map(([path, bytes]) => [path, String(bytes)]));
  return { ...plan, changed, files: { ...files, ...changed } };
}

export interface Row {
  name: string;
  files: Sources;
  mode?: FixMode;
  /** Pieces of the repaired files. */
  gives?: string[];
  /** The reason why nothing is changed. */
  declined?: RegExp;
}
