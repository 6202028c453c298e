import { getOrCreate, groupBy } from '../model/collections.js';
import type { Finding, Identity } from '../model/finding.js';

/** A finding as the baseline and a parent commit know it: without its line, and counted. */
export interface Entry {
  path: string;
  ruleId: string;
  kind: Identity['kind'];
  value: string;
  count: number;
}

/** For each renamed file, its former path. */
export type FormerPaths = ReadonlyMap<string, string>;

/** A secret belongs to the file that holds it, which for a webhook's may not be the handler's. */
export function homeOf({ path, identity }: Finding): string {
  return (identity.kind === 'secret' && identity.path) || path;
}

/** A webhook's literal secret is a second view of a value that the secrets check may count. */
export function isEcho(finding: Finding): boolean {
  return finding.identity.kind === 'secret' && finding.check !== 'secrets';
}

function entryOf(finding: Finding): Entry {
  const { kind, value } = finding.identity;
  return { path: homeOf(finding), ruleId: finding.ruleId, kind, value, count: 1 };
}

/** A secret is the same under any rule, so that a sharper rule never makes it new. */
export function keyOf({ path, ruleId, kind, value }: Entry): string {
  return JSON.stringify([path, kind === 'secret' ? kind : ruleId, value]);
}

export const keyOfFinding = (finding: Finding): string => keyOf(entryOf(finding));

export function entriesOf(findings: readonly Finding[]): Entry[] {
  return [...groupBy(findings, keyOfFinding).values()].map((same) => {
    const counted = same.filter((finding) => !isEcho(finding));
    return { ...entryOf((counted[0] ?? same[0]) as Finding), count: Math.max(1, counted.length) };
  });
}

export const occurrencesIn = (entries: readonly Entry[]): number =>
  entries.reduce((total, entry) => total + entry.count, 0);

interface Tally extends Entry {
  used: number;
  isEchoed: boolean;
}

/** Lets each known occurrence cover one finding, so that a second copy is new. */
export class KnownFindings {
  private readonly byKey = new Map<string, Tally>();

  constructor(entries: readonly Entry[]) {
    for (const entry of entries) {
      const start = (): Tally => ({ ...entry, count: 0, used: 0, isEchoed: false });
      getOrCreate(this.byKey, keyOf(entry), start).count += entry.count;
    }
  }

  /** The entries with occurrences that have covered nothing, with the number of those. */
  unused(): Entry[] {
    return [...this.byKey.values()]
      .map(({ used, isEchoed, ...entry }) => ({
        ...entry,
        count: entry.count - Math.max(used, Number(isEchoed)),
      }))
      .filter((entry) => entry.count > 0);
  }

  /** Those of the findings that an entry in their own path covers. */
  cover<T extends Finding>(findings: readonly T[]): T[] {
    return findings.filter((finding) => this.use(this.byKey.get(keyOfFinding(finding)), finding));
  }

  /** Those that an entry covers once renames are undone, of their file and of their target. */
  coverRenamed<T extends Finding>(findings: readonly T[], formerPaths: FormerPaths): T[] {
    const former = (path: string): string => formerPaths.get(path) ?? path;
    const tallies = groupBy(this.byKey.values(), (tally) => tally.path);
    return findings.filter((finding) => {
      const entry = entryOf(finding);
      const value = entry.kind === 'target' ? former(entry.value) : entry.value;
      const path = former(entry.path);
      if (this.use(this.byKey.get(keyOf({ ...entry, path, value })), finding)) return true;
      // Many frameworks take the route from the path, so it changes with a rename.
      if (entry.kind !== 'route' || path === entry.path) return false;
      const sameRule = tallies.get(path)?.filter((tally) => tally.ruleId === entry.ruleId);
      return sameRule?.some((tally) => this.use(tally, finding)) ?? false;
    });
  }

  private use(tally: Tally | undefined, finding: Finding): boolean {
    if (!tally) return false;
    if (isEcho(finding)) return (tally.isEchoed = true);
    if (tally.used === tally.count) return false;
    tally.used++;
    return true;
  }
}

/** The files whose renaming would change how a finding is known. */
export function pathsOf(finding: Finding): string[] {
  const { kind, value } = finding.identity;
  return kind === 'target' ? [finding.path, value] : [homeOf(finding)];
}
