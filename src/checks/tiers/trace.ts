import { nameOf } from '../../model/paths.js';
import { targetsOf, type ImportTarget, type ResolvedImport } from '../../syntax/import-targets.js';
import { isScript } from '../../syntax/languages.js';
import {
  memberFacts,
  moduleFacts,
  nameDigest,
  WHOLE,
  type Import,
  type ModuleFacts,
  type Reexport,
} from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import { PACKAGE_FILE, resolvePythonModule } from '../../syntax/python/resolve.js';
import { pathOf } from '../../syntax/resolution.js';
import { findThroughStars, isInStar, starStepsOf } from './star-exports.js';

/** A file that an import depends on, once barrels are seen through. */
export interface Reached {
  path: string;
  /** The barrels on the way. */
  via: string[];
  typeOnly: boolean;
}

/** How far a name has been followed. */
interface Trail extends Omit<Reached, 'path'> {
  /** The members that the importer reads from the name, should it turn out to be a module. */
  members?: () => Promise<string[] | undefined>;
}

const isTypeName = (entry: Import, name: string): boolean =>
  entry.typeOnly || (entry.typeNames?.includes(name) ?? false);

function through(trail: Trail, barrel: string, typeOnly = false): Trail {
  return { ...trail, via: [...trail.via, barrel], typeOnly: trail.typeOnly || typeOnly };
}

/** Follows one imported name through the re-exports of barrels. */
class Tracer {
  readonly reached: Reached[] = [];
  private readonly followed = new Set<string>();

  constructor(
    private readonly project: Project,
    private readonly isBarrel: (path: string) => boolean,
  ) {}

  async enter(
    { resolution, isSubmodule }: ImportTarget,
    name: string,
    trail: Trail,
  ): Promise<void> {
    const path = pathOf(resolution);
    if (path !== undefined) await this.follow(path, isSubmodule ? WHOLE : name, trail);
  }

  private async follow(path: string, name: string, trail: Trail): Promise<void> {
    const { via, typeOnly, members } = trail;
    if (!this.isBarrel(path)) return void this.reached.push({ path, via, typeOnly });
    const key = JSON.stringify([path, name, typeOnly, members === undefined]);
    if (this.followed.has(key)) return;
    this.followed.add(key);
    const facts = await this.project.facts(moduleFacts, path);
    if (!facts) return;
    if (name !== WHOLE) return this.followName(path, facts, name, trail);
    if (!(await this.followMembers(path, trail))) await this.followAll(path, facts, trail);
  }

  /** False where the importer uses the module in other ways than by its members. */
  private async followMembers(path: string, { members, ...trail }: Trail): Promise<boolean> {
    const names = await members?.();
    for (const name of names ?? []) await this.follow(path, name, trail);
    return names !== undefined;
  }

  private async followAll(
    path: string,
    facts: ModuleFacts,
    { via, typeOnly }: Trail,
  ): Promise<void> {
    const trail = { via, typeOnly };
    for (const reexport of facts.reexports) {
      // A module that Python code imports for its own use is no part of what it offers.
      const isOffered = reexport.name !== WHOLE && isInStar(path, facts, nameDigest(reexport.as));
      if (isScript(path) || isOffered) await this.followReexport(path, facts, reexport, trail);
    }
    for (const step of await starStepsOf(this.project, path)) {
      await this.follow(step.path, WHOLE, through(trail, path, step.typeOnly));
    }
  }

  private async followName(
    path: string,
    facts: ModuleFacts,
    name: string,
    trail: Trail,
  ): Promise<void> {
    const reexport = facts.reexports.find(({ as }) => as === name);
    if (reexport) return this.followReexport(path, facts, reexport, trail);
    if (facts.defined.includes(nameDigest(name))) return;
    const steps = await findThroughStars(this.project, path, name);
    if (steps.length === 0) return this.followUndeclared(path, facts, name, trail);
    let current = path;
    for (const step of steps) {
      if (!this.isBarrel(current)) break;
      trail = through(trail, current, step.typeOnly);
      current = step.path;
    }
    await this.follow(current, name, trail);
  }

  /** A submodule in Python. In CommonJS, the exports object or one of its properties. */
  private async followUndeclared(
    path: string,
    facts: ModuleFacts,
    name: string,
    trail: Trail,
  ): Promise<void> {
    if (nameOf(path) === PACKAGE_FILE) {
      const submodule = pathOf(await resolvePythonModule(this.project, path, `.${name}`));
      if (submodule !== undefined) await this.follow(submodule, WHOLE, through(trail, path));
    } else if (name === 'default') {
      await this.followMembers(path, trail);
    } else {
      const whole = facts.reexports.find((other) => other.as === 'default' && other.name === WHOLE);
      if (whole) await this.followReexport(path, facts, { ...whole, name }, trail);
    }
  }

  private async followReexport(
    path: string,
    { imports }: ModuleFacts,
    { from, name, typeOnly }: Reexport,
    trail: Trail,
  ): Promise<void> {
    const entry = imports[from];
    if (!entry) return;
    const onward = through(trail, path, typeOnly || isTypeName(entry, name));
    for (const target of await targetsOf(this.project, path, { ...entry, names: [name] })) {
      await this.enter(target, name, onward);
    }
  }
}

/**
 * The files that an import depends on. A name from a barrel is followed through its re-exports to
 * the first file that is no barrel. A name that a barrel defines itself leads nowhere.
 */
export async function trace(
  project: Project,
  { file, index, entry, targets }: ResolvedImport,
  isBarrel: (path: string) => boolean,
): Promise<Reached[]> {
  const byPath = new Map<string, Reached>();
  const add = (reached: Reached): void => {
    const known = byPath.get(reached.path);
    if (!known || (known.typeOnly && !reached.typeOnly)) byPath.set(reached.path, reached);
  };
  for (const target of targets) {
    const path = pathOf(target.resolution);
    if (path === undefined) continue;
    if (!isBarrel(path)) {
      add({ path, via: [], typeOnly: entry.typeOnly });
      continue;
    }
    for (const name of target.names) {
      const members = async (): Promise<string[] | undefined> => {
        const uses = await project.facts(memberFacts, file);
        return uses?.find((use) => use.from === index && use.name === name)?.members;
      };
      const tracer = new Tracer(project, isBarrel);
      await tracer.enter(target, name, { via: [], typeOnly: isTypeName(entry, name), members });
      tracer.reached.forEach(add);
    }
  }
  return [...byPath.values()];
}
