// Finds the files that mount a file's routes or guard them, without running the whole application.
import { unique } from '../../../../../model/collections.js';
import { isInside, nameOf, parentOf } from '../../../../../model/paths.js';
import type { Module } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import type { Project } from '../../../../../syntax/project.js';
import { PACKAGE_FILE, submoduleOf } from '../../../../../syntax/python/resolve.js';
import { MARKER, ROOT, isTestPath } from '../../../candidates.js';
import { lineageOf } from '../../../engine/classes.js';
import { loadModule, lowerFile } from '../../../engine/modules.js';
import type { Language, Run } from '../../../engine/run.js';
import type { Class, Closure, Value } from '../../../engine/values.js';
import { innermost } from '../decorators.js';
import { fileOf } from '../link.js';
import { classOf } from './class-views.js';

const MAX_MOUNTERS = 12;

export interface Mounters {
  /** Nearest first. */
  paths: string[];
  /** The imports that lead towards the routes, each as `specifier name`. */
  imports: Set<string>;
}

interface Reference {
  key: string;
  path: string;
}

/** The files that build an application, a table of routes or its settings, with their words. */
export function applicationFiles(project: Project): Promise<Map<string, Set<string>>> {
  return project.memo('python application files', async (inner) => {
    const files = new Map<string, Set<string>>();
    for (const path of await inner.filesMarked(MARKER, ROOT)) {
      if (!path.endsWith('.py') || isTestPath(path)) continue;
      files.set(path, new Set((await inner.source(path))?.text.match(/\w+/g)));
    }
    return files;
  });
}

/** What a module imports, or names in a call of Django's `include`. */
function sourcesIn({ body, reexports }: Module): { specifier: string; name?: string }[] {
  const named = nodesIn(body).flatMap((node) => {
    if (node.kind === 'import') return [node];
    if (node.kind !== 'call' || nameIn(node.callee) !== 'include') return [];
    const [given] = node.args;
    const first = given?.value.kind === 'list' ? given.value.items[0] : given;
    return first?.value.kind === 'literal' ? [{ specifier: String(first.value.value) }] : [];
  });
  return [...named, ...reexports.map((specifier) => ({ specifier }))];
}

function referencesOf(project: Project, language: Language, from: string): Promise<Reference[]> {
  return project.memo(`python references ${from}`, async (inner) => {
    const form = await lowerFile(inner, language, from);
    const references: Reference[] = [];
    for (const { specifier, name } of 'error' in form ? [] : sourcesIn(form)) {
      const submodule = name && fileOf(inner, from, submoduleOf(specifier, name));
      const path = submodule || fileOf(inner, from, specifier);
      if (path) references.push({ key: `${specifier} ${name ?? ''}`, path });
    }
    return references;
  });
}

/** A package may pass on what any module inside it defines. */
function leadsTo(reference: string, target: string): boolean {
  return (
    reference === target ||
    (nameOf(reference) === PACKAGE_FILE && isInside(target, parentOf(reference)))
  );
}

/** The words by which another file could import it. */
function namesOf(path: string): string[] {
  return [nameOf(path).replace(/\.py$/, ''), nameOf(parentOf(path))];
}

async function findMounters(
  project: Project,
  language: Language,
  seeds: string[],
): Promise<Mounters> {
  const files = await applicationFiles(project);
  const found = new Set(seeds);
  const imports = new Set<string>();
  for (const target of found) {
    for (const [path, words] of files) {
      const mayRefer =
        parentOf(path) === parentOf(target) || namesOf(target).some((name) => words.has(name));
      const references = mayRefer ? await referencesOf(project, language, path) : [];
      const leading = references.filter((reference) => leadsTo(reference.path, target));
      for (const { key } of leading) imports.add(key);
      if (leading.length > 0 && found.size < MAX_MOUNTERS) found.add(path);
    }
  }
  return { paths: [...found], imports };
}

/** `homes` are the files that define the routers which the entry adds its routes to. */
export function mountersOf(run: Run, homes: string[] = []): Mounters {
  const seeds = unique([run.entry, ...homes]);
  const found = run.ask(`mounters ${seeds.join()}`, (project) =>
    findMounters(project, run.language, seeds),
  );
  return found ?? { paths: [], imports: new Set() };
}

/** The functions of the entry, and those of its classes that it does not extend itself. */
export function definedInEntry(run: Run): (Closure | Class)[] {
  const cells = [...(loadModule(run, run.entry)?.scope.variables.values() ?? [])];
  const own = unique(cells.map(({ value }) => value))
    .filter((value) => value.kind === 'function' || value.kind === 'class')
    .filter((value) => value.kind === 'class' || !classOf(value))
    .filter(
      (one) => (one.kind === 'class' ? one : innermost(one)).definition.at.path === run.entry,
    );
  const parents = new Set(own.flatMap((value) => lineageOf(run, value).slice(1)));
  return own.filter((value) => !parents.has(value));
}

/** Reads a value, unless it is imported from a part of the application that does not matter here. */
export function forceIfNear(run: Run, { imports }: Mounters, value: Value): Value | undefined {
  const isImported = value.kind === 'lazy' && !value.known && value.path.length > 1;
  return isImported && !imports.has(value.path.slice(0, 2).join(' '))
    ? undefined
    : run.force(value);
}
