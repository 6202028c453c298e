import type { Engine } from './engine.js';
import { isInScope, type FullJudgement } from './judge.js';
import type { Entry } from './known-findings.js';
import type { Judgement, StaleSuppression } from './result.js';
import { checkOfRule } from './rule-glob.js';

/** Whether the run would have seen an entry's finding. If not, the entry must be left alone. */
export function entryTest(engine: Engine, { skipped }: Judgement): (entry: Entry) => boolean {
  const unseen = new Set(skipped.map(({ path }) => path));
  return ({ path, ruleId }) => {
    const check = checkOfRule(ruleId);
    const provider = check === 'webhooks' ? ruleId.split('/')[0] : undefined;
    const didRun = engine.checks.some(({ name }) => name === check);
    return didRun && !unseen.has(path) && isInScope(engine, { path, provider });
  };
}

export function staleEntries(engine: Engine, judgement: FullJudgement): StaleSuppression[] {
  return judgement.baseline
    .unused()
    .filter(entryTest(engine, judgement))
    .map(({ path, ruleId }) => ({ source: 'baseline', path, line: null, ruleId }));
}
