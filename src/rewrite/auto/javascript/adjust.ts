import { isBuiltin } from 'node:module';
import { firstFound } from '../../../model/collections.js';
import { parentOf } from '../../../model/paths.js';
import { resolveSpecifier } from '../../../syntax/import-targets.js';
import { isRelative, specifierIn } from '../../../syntax/javascript/specifier.js';
import { moduleFacts, type Import } from '../../../syntax/module-facts.js';
import { dependencyRange, nearestPackage } from '../../../syntax/packages/manifest.js';
import { splitPackageName } from '../../../syntax/packages/workspaces.js';
import type { Project } from '../../../syntax/project.js';
import { pathOf } from '../../../syntax/resolution.js';
import type { SourceFile } from '../../../syntax/source-file.js';
import type { Mention } from '../mention.js';
import { PATH_USES } from '../path-use-facts.js';
import { placeOf, type ModuleAdjustment, type Relocation } from '../relocation.js';
import { candidateSpecifiers, rebased } from './specifiers.js';

export type Request = Pick<Import, 'specifier' | 'form' | 'start' | 'end'>;

/** A file's imports, then the modules that its mocks and doc comments name. */
export async function requestsOf(project: Project, path: string): Promise<Request[]> {
  const imports = (await project.facts(moduleFacts, path))?.imports ?? [];
  const others = (await project.facts(PATH_USES, path))?.specifiers ?? [];
  const mocks = others.flatMap(({ text, start }): Request[] => {
    const specifier = specifierIn(text);
    const isKnown = imports.some((known) => known.start === start);
    if (specifier === undefined || isKnown) return [];
    return [{ specifier, form: 'static', start, end: start + specifier.length }];
  });
  return [...imports, ...mocks];
}

async function respell(
  request: Request,
  importer: string,
  target: string,
  { before, moved, moves }: Relocation,
): Promise<string | undefined> {
  const owner = await nearestPackage(before, parentOf(importer));
  const targetOwner = await nearestPackage(before, parentOf(target));
  const link = { importer, target, mayTurnRelative: owner?.folder === targetOwner?.folder };
  return firstFound(candidateSpecifiers(request.specifier, link, moves), async (specifier) => {
    const found = await resolveSpecifier(moved, placeOf(importer, moves), {
      ...request,
      specifier,
    });
    return pathOf(found) === placeOf(target, moves) ? specifier : undefined;
  });
}

/** An import that leads nowhere may still mean a source: as build output, or by a bundler's alias. */
async function guessesAt(request: Request, importer: string, project: Project): Promise<Mention[]> {
  const { specifier, start: offset } = request;
  if (isRelative(specifier)) return [{ kind: 'path', text: specifier, offset }];
  const { manifest = {} } = (await nearestPackage(project, parentOf(importer))) ?? {};
  const isDeclared = dependencyRange(manifest, splitPackageName(specifier).name) !== undefined;
  if (isDeclared || isBuiltin(specifier)) return [];
  const path = specifier.replace(/^[@~#$]?\/?/, '');
  const guesses = [`src/${path}`, `src/${path}/index`, ...(path.includes('/') ? [path] : [])];
  return guesses.map((text) => ({ kind: 'path', text, offset }));
}

export async function adjustScript(
  source: SourceFile,
  relocation: Relocation,
): Promise<ModuleAdjustment> {
  const { before, moves } = relocation;
  const { path } = source;
  const result: ModuleAdjustment = { edits: [], pins: [], mentions: [], handled: [] };
  for (const request of await requestsOf(before, path)) {
    const { specifier, start, end } = request;
    const target = pathOf(await resolveSpecifier(before, path, request));
    result.handled.push(start);
    if (target === undefined) result.mentions.push(...(await guessesAt(request, path, before)));
    const involved = [target ?? '', path].find((file) => moves.has(file));
    if (involved === undefined) continue;

    const text = target
      ? await respell(request, path, target, relocation)
      : rebased(specifier, path, moves);
    if (text === specifier) continue;
    const isSpelledOut = source.text.slice(start, end) === specifier;
    if (text !== undefined && isSpelledOut && !/['"`\\]/.test(text)) {
      result.edits.push({ start, end, text });
    } else {
      const reason = `the import at ${path}:${source.lines.locate(start).line} cannot be rewritten`;
      result.pins.push({ path: involved, reason });
    }
  }
  return result;
}
