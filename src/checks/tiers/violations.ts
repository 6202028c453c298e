import type { Place } from '../../model/finding.js';
import type { TiersSettings } from '../../model/settings.js';
import { resolvedImportsOf, type ResolvedImport } from '../../syntax/import-targets.js';
import type { Project } from '../../syntax/project.js';
import { runTimeTargets, tangleOf, wayBack } from './loops.js';
import { isBarrel, isSource, type Tier, type Tiers } from './tiers.js';
import { trace } from './trace.js';

export const UPWARD_IMPORT = 'tiers/upward-import';
export const CYCLE = 'tiers/cycle';

/** The tiers, and what else the settings forbid. */
export interface Law {
  tiers: Tiers;
  settings: TiersSettings;
}

/** One import's dependence on one file. */
export interface Link extends Place {
  specifier: string;
  target: string;
  from: Tier | undefined;
  to: Tier | undefined;
  /** The barrels that the name came through. */
  via: string[];
  typeOnly: boolean;
}

export interface Violation extends Link {
  rule: typeof UPWARD_IMPORT | typeof CYCLE;
  /** For a cycle, the files from the target on that lead back to the importer. */
  loop: string[];
}

export interface Judgement {
  imports: ResolvedImport[];
  /** Those between two tiered files. */
  links: Link[];
  violations: Violation[];
}

function linkTo(
  project: Project,
  tiers: Tiers,
  { file, entry }: ResolvedImport,
  target: string,
): Link {
  return {
    path: file,
    location: entry.location,
    specifier: entry.specifier,
    target,
    from: tiers.tierOf(project, file),
    to: tiers.tierOf(project, target),
    via: [],
    typeOnly: false,
  };
}

async function tierLinks(
  project: Project,
  tiers: Tiers,
  imports: ResolvedImport[],
): Promise<Link[]> {
  const links: Link[] = [];
  for (const resolved of imports) {
    for (const { path, via, typeOnly } of await trace(project, resolved, (path) =>
      isBarrel(tiers, project, path),
    )) {
      links.push({ ...linkTo(project, tiers, resolved, path), via, typeOnly });
    }
  }
  return links.filter(({ to }) => to !== undefined);
}

function isForbidden({ from, to, typeOnly }: Link, settings: TiersSettings): boolean {
  if (typeOnly && settings.allow_type_imports) return false;
  return from !== undefined && to !== undefined && to.rank > from.rank;
}

async function cyclesThrough(
  project: Project,
  tiers: Tiers,
  path: string,
  imports: ResolvedImport[],
): Promise<Violation[]> {
  const tangle = await tangleOf(project, tiers, path);
  return imports.flatMap((resolved) =>
    runTimeTargets(resolved)
      .filter((target) => tangle.has(target))
      .map((target) => ({
        ...linkTo(project, tiers, resolved, target),
        rule: CYCLE,
        loop: wayBack(tangle, target, path),
      })),
  );
}

/** Whether the law has anything to say about the file. A loop is a fault in any source file. */
export function isSubject({ tiers, settings }: Law, project: Project, path: string): boolean {
  if (!settings.cycles && tiers.tierOf(project, path) === undefined) return false;
  return isSource(tiers, project, path);
}

export function subjectsOf(law: Law, project: Project): string[] {
  return project.filesUnder('').filter((path) => isSubject(law, project, path));
}

export async function judge(law: Law, project: Project, path: string): Promise<Judgement> {
  const { tiers, settings } = law;
  const imports = await resolvedImportsOf(project, path);
  const links = tiers.tierOf(project, path) ? await tierLinks(project, tiers, imports) : [];
  const upward = links
    .filter((link) => isForbidden(link, settings))
    .map((link): Violation => ({ ...link, rule: UPWARD_IMPORT, loop: [] }));
  const cycles = settings.cycles ? await cyclesThrough(project, tiers, path, imports) : [];
  return { imports, links, violations: [...upward, ...cycles] };
}
