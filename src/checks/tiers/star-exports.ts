import { isScript } from '../../syntax/languages.js';
import { resolveSpecifier } from '../../syntax/import-targets.js';
import { moduleFacts, nameDigest, type ModuleFacts } from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import { pathOf } from '../../syntax/resolution.js';

/** One step of `export * from`, or of Python's `from … import *`. */
export interface StarStep {
  path: string;
  typeOnly: boolean;
}

/** For each name's digest, the steps to the file that exports it by name. */
type StarTable = Map<string, StarStep[]>;

/** Whether `*` takes this name from the module. */
export function isInStar(path: string, { listed }: ModuleFacts, digest: string): boolean {
  if (isScript(path)) return digest !== 'default';
  return listed ? listed.includes(digest) : !digest.startsWith('_');
}

export async function starStepsOf(project: Project, path: string): Promise<StarStep[]> {
  const facts = await project.facts(moduleFacts, path);
  const steps: StarStep[] = [];
  for (const star of facts?.stars.map((index) => facts.imports[index]) ?? []) {
    const target = star && pathOf(await resolveSpecifier(project, path, star));
    if (star && target !== undefined && moduleFacts.appliesTo(target)) {
      steps.push({ path: target, typeOnly: star.typeOnly });
    }
  }
  return steps;
}

async function collect(project: Project, barrel: string, seen: Set<string>): Promise<StarTable> {
  const table: StarTable = new Map();
  const steps = await starStepsOf(project, barrel);
  // Asked for together, so that their contents are read in one batch.
  const factsOfSteps = await Promise.all(steps.map(({ path }) => project.facts(moduleFacts, path)));
  for (const [index, step] of steps.entries()) {
    const facts = factsOfSteps[index];
    if (!facts || seen.has(step.path)) continue;
    seen.add(step.path);
    const offer = (digest: string, rest: StarStep[]): void => {
      if (!table.has(digest) && isInStar(step.path, facts, digest))
        table.set(digest, [step, ...rest]);
    };
    for (const digest of facts.defined) offer(digest, []);
    for (const { as } of facts.reexports) offer(nameDigest(as), []);
    for (const [digest, rest] of await collect(project, step.path, seen)) offer(digest, rest);
  }
  return table;
}

/** The way through a barrel's stars to the file that exports `name`, if one does. */
export async function findThroughStars(
  project: Project,
  barrel: string,
  name: string,
): Promise<StarStep[] | undefined> {
  const table = await project.memo(`star exports ${barrel}`, (shared) =>
    collect(shared, barrel, new Set([barrel])),
  );
  return table.get(nameDigest(name));
}
