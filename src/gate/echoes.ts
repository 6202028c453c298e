import { groupBy } from '../model/collections.js';
import { isEcho, keyOfFinding } from './known-findings.js';
import type { JudgedFinding } from './result.js';

/** Where a webhook's literal secret is also a `secrets/*` finding, only the webhook's is kept. */
export function dropEchoed(findings: readonly JudgedFinding[]): JudgedFinding[] {
  const echoes = findings.filter(isEcho);
  if (echoes.length === 0) return [...findings];
  const originals = groupBy(
    findings.filter(({ check }) => check === 'secrets'),
    keyOfFinding,
  );
  const dropped = new Set<JudgedFinding>();
  for (const echo of echoes) {
    const copies = originals.get(keyOfFinding(echo)) ?? [];
    const lines = [echo, ...(echo.related ?? [])].map(({ location }) => location.line);
    const original = copies.find(({ location }) => lines.includes(location.line)) ?? copies[0];
    if (!original) continue;
    echo.suppressed ??= original.suppressed;
    // A new copy of an old secret must not vanish behind the old one.
    const isOld = echo.suppressed === 'parent' || echo.suppressed === 'baseline';
    if (!isOld || original.suppressed !== null) dropped.add(original);
  }
  return findings.filter((finding) => !dropped.has(finding));
}
