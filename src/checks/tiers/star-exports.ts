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

/** A file that a barrel's stars reach, and the way there. */
interface Way {
  step: StarStep;
  facts: ModuleFacts;
  previous: Way | undefined;
}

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

/** In JS the answer is the same at every step. In Python each module has its own `__all__`. */
function passes(way: Way | undefined, digest: string): boolean {
  if (!way) return true;
  const { step, facts, previous } = way;
  return isInStar(step.path, facts, digest) && (isScript(step.path) || passes(previous, digest));
}

/** For the digest of each name that the barrel's stars offer, the way to the file that exports it. */
async function starTable(project: Project, barrel: string): Promise<Map<string, Way>> {
  const table = new Map<string, Way>();
  const seen = new Set([barrel]);
  const visit = async (path: string, previous?: Way): Promise<void> => {
    const steps = await starStepsOf(project, path);
    // Asked for together, so that their contents are read in one batch.
    const factsOfSteps = await Promise.all(
      steps.map((step) => project.facts(moduleFacts, step.path)),
    );
    for (const [index, step] of steps.entries()) {
      const facts = factsOfSteps[index];
      if (!facts || seen.has(step.path)) continue;
      seen.add(step.path);
      const way = { step, facts, previous };
      for (const digest of [...facts.defined, ...facts.reexports.map(({ as }) => nameDigest(as))]) {
        if (!table.has(digest) && passes(way, digest)) table.set(digest, way);
      }
      await visit(step.path, way);
    }
  };
  await visit(barrel);
  return table;
}

/** The steps through a barrel's stars to the file that exports `name`. Empty if none does. */
export async function findThroughStars(
  project: Project,
  barrel: string,
  name: string,
): Promise<StarStep[]> {
  const table = await project.memo(`star exports ${barrel}`, (shared) => starTable(shared, barrel));
  const steps: StarStep[] = [];
  for (let way = table.get(nameDigest(name)); way; way = way.previous) steps.push(way.step);
  return steps.reverse();
}
