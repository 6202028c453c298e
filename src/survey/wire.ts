import { loadTiers } from '../checks/tiers/tiers.js';
import {
  isSubject,
  judge,
  UPWARD_IMPORT,
  type Law,
  type Link,
  type Violation,
} from '../checks/tiers/violations.js';
import { emptyLayerWarnings } from '../checks/tiers/wording.js';
import { compareText, groupBy, mapLimited } from '../model/collections.js';
import type { Place, Skipped } from '../model/finding.js';
import { maskTokens } from '../model/mask.js';
import type { TiersSettings } from '../model/settings.js';
import { moduleFacts } from '../syntax/module-facts.js';
import type { Project } from '../syntax/project.js';
import { relativePath } from './source-paths.js';

const FILES_AT_ONCE = 16;

export interface UnresolvedImport extends Place {
  specifier: string;
}

/** The imports from one tier into another. */
export interface TierEdge {
  from: string;
  to: string;
  imports: number;
  violations: number;
}

/** Its lists are sorted by file and line. */
export interface Wiring {
  /** Lowest first, with the number of source files in each. */
  tiers: { name: string; files: number }[];
  edges: TierEdge[];
  /** Every dependence of one tiered file on another. */
  links: Link[];
  violations: Violation[];
  unresolved: UnresolvedImport[];
  unparsed: Skipped[];
  warnings: string[];
}

export interface WireFilter {
  covers?(path: string): boolean;
  /** False for a violation that the user has excused. */
  counts?(violation: Violation): boolean;
}

type FileWiring = Pick<Wiring, 'links' | 'violations' | 'unresolved' | 'unparsed'>;

async function wireFile(
  law: Law,
  project: Project,
  path: string,
  filter: WireFilter,
): Promise<FileWiring> {
  const facts = await project.facts(moduleFacts, path);
  const reason = facts ? facts.error : 'it is too large or cannot be read';
  const { imports, links, violations } = await judge(law, project, path);
  return {
    links,
    violations: violations
      .filter((violation) => filter.counts?.(violation) ?? true)
      .sort((left, right) => left.location.line - right.location.line),
    unresolved: imports
      .filter(({ targets }) => targets.some(({ resolution }) => resolution.kind === 'unresolved'))
      .map(({ entry }) => ({
        path,
        location: entry.location,
        specifier: maskTokens(entry.specifier),
      })),
    unparsed: reason === undefined ? [] : [{ path, reason }],
  };
}

function edgesOf(law: Law, links: Link[], violations: Violation[]): TierEdge[] {
  const pairOf = ({ from, to }: Pick<Link, 'from' | 'to'>): string => `${from?.rank} ${to?.rank}`;
  const linksByPair = groupBy(links, pairOf);
  const violationsByPair = groupBy(
    violations.filter(({ rule }) => rule === UPWARD_IMPORT),
    pairOf,
  );
  const highestFirst = law.tiers.all.toReversed();
  return highestFirst.flatMap((from) =>
    highestFirst.flatMap((to) => {
      const pair = pairOf({ from, to });
      const imports = linksByPair.get(pair)?.length ?? 0;
      const violations = violationsByPair.get(pair)?.length ?? 0;
      return from === to || imports === 0
        ? []
        : [{ from: from.name, to: to.name, imports, violations }];
    }),
  );
}

/** The tiers check over a whole project, with no baseline. */
export async function wire(
  project: Project,
  settings: TiersSettings,
  filter: WireFilter = {},
): Promise<Wiring> {
  const tiers = await loadTiers(settings);
  const law = { tiers, settings };
  const paths = project
    .filesUnder('')
    .filter((path) => isSubject(law, project, path) && (filter.covers?.(path) ?? true))
    .sort(compareText);
  const files = await mapLimited(paths, FILES_AT_ONCE, (path) =>
    wireFile(law, project, path, filter),
  );
  const links = files.flatMap((file) => file.links);
  const violations = files.flatMap((file) => file.violations);
  const pathsByTier = groupBy(paths, (path) => tiers.tierOf(project, path));
  return {
    tiers: tiers.all.map((tier) => ({
      name: tier.name,
      files: pathsByTier.get(tier)?.length ?? 0,
    })),
    edges: edgesOf(law, links, violations),
    links,
    violations,
    unresolved: files.flatMap((file) => file.unresolved),
    unparsed: files.flatMap((file) => file.unparsed),
    warnings: emptyLayerWarnings(law, project),
  };
}

export function tieredFileCount({ tiers }: Wiring): number {
  return tiers.reduce((sum, { files }) => sum + files, 0);
}

/** The same, with its paths relative to a folder. */
export function relativeWiring(wiring: Wiring, folder: string): Wiring {
  if (folder === '') return wiring;
  const relative = (path: string): string => relativePath(folder, path);
  const move = <T extends { path: string }>(item: T): T => ({ ...item, path: relative(item.path) });
  const moveLink = <T extends Link>(link: T): T => ({
    ...move(link),
    target: relative(link.target),
    via: link.via.map(relative),
  });
  return {
    ...wiring,
    links: wiring.links.map(moveLink),
    violations: wiring.violations.map((found) => ({
      ...moveLink(found),
      loop: found.loop.map(relative),
    })),
    unresolved: wiring.unresolved.map(move),
    unparsed: wiring.unparsed.map(move),
  };
}
