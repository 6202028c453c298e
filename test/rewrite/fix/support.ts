import type { Test } from 'uvu';
import * as assert from 'uvu/assert';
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

export function testRows(test: Test, rows: Row[]) {
  for (const { name, files, mode, gives = [], declined } of rows) {
    test(name, async () => {
      const { changed, manual } = await repair(files, mode);
      const text = Object.values(changed).join('\n');
      const reasons = manual
        .map(({ finding, reason }) => `${finding.ruleId}: ${reason}`)
        .join('\n');
      for (const piece of gives)
        assert.ok(text.includes(piece), `no ${piece} in:\n${text}${reasons}`);
      if (!declined) return assert.is(reasons, '');
      assert.match(reasons, declined, `${text}${reasons}`);
      assert.is(text, '');
    });
  }
}
