import { Analysis } from '../gate/analysis.js';
import { judgeInFull } from '../gate/judge.js';
import { isActive } from '../gate/result.js';
import { openWorkTree } from '../gate/scan.js';
import type { Place } from '../model/finding.js';
import { relativeWiring, wire, type Wiring } from './wire.js';

const keyOf = ({ path, location }: Place, rule: string, target: string): string =>
  JSON.stringify([path, location.line, location.col, rule, target]);

/** `wire` on a folder. What a comment, the ignore file or the config excuses, it excuses too. */
export async function runWire(dir: string, configPath?: string): Promise<Wiring> {
  const { site, engine, snapshot, policy } = await openWorkTree(dir, {
    configPath,
    checks: ['tiers'],
    baseline: false,
  });
  const analysis = new Analysis(engine, snapshot);
  const { findings } = await judgeInFull(analysis, { policy, countsCoverage: false });
  const active = new Set(
    findings.filter(isActive).map((found) => keyOf(found, found.ruleId, found.identity.value)),
  );
  const wiring = await wire(analysis.view.project(), site.config.tiers, {
    covers: (path) => engine.isReported(path) && !policy.isIgnored(path),
    counts: (violation) => active.has(keyOf(violation, violation.rule, violation.target)),
  });
  engine.cache.save();
  return relativeWiring(wiring, site.scope);
}
