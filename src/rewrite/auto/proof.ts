// Checks a draft against the project that it would leave, with no help from what wrote it.
import type { Violation } from '../../checks/tiers/violations.js';
import { compareText } from '../../model/collections.js';
import { EngineError } from '../../model/errors.js';
import { isPython } from '../../survey/source-paths.js';
import type { Survey } from '../../survey/survey.js';
import { resolveSpecifier } from '../../syntax/import-targets.js';
import { moduleFacts } from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import { pathOf } from '../../syntax/resolution.js';
import { importersIn } from './draft.js';
import { requestsOf } from './javascript/adjust.js';
import { PATH_USES } from './path-use-facts.js';
import { fileOf, leadingModule, submoduleFile } from './python/targets.js';
import { placeOf, type Moves, type Pin } from './relocation.js';

/** The file that an import leads to, or nothing for a package and for what is not found. */
type Target = string | undefined;

async function scriptTargets(project: Project, path: string): Promise<Target[]> {
  const requests = await requestsOf(project, path);
  const resolutions = requests.map((request) => resolveSpecifier(project, path, request));
  return (await Promise.all(resolutions)).map(pathOf);
}

/** One for each imported name. Splitting a statement reorders them, so they are sorted by it. */
async function pythonTargets(project: Project, path: string): Promise<Target[]> {
  const targets: [name: string, target: Target][] = [];
  const { imports = [] } = (await project.facts(moduleFacts, path)) ?? {};
  for (const { specifier, names } of imports) {
    const module = await fileOf(project, path, specifier);
    for (const name of names) {
      targets.push([name, (await submoduleFile(project, path, specifier, name)) ?? module]);
    }
  }
  for (const { text } of (await project.facts(PATH_USES, path))?.specifiers ?? []) {
    targets.push(['', (await leadingModule(project, path, text))?.file]);
  }
  return targets.sort(([left], [right]) => compareText(left, right)).map(([, target]) => target);
}

/** Pins the first of the suspects that moves. If none does, giving up moves cannot help. */
function blame(suspects: Target[], moves: Moves, reason: string): Pin {
  const path = suspects.find((suspect) => suspect !== undefined && moves.has(suspect));
  if (path !== undefined) return { path, reason };
  throw new EngineError(`The plan failed its check: ${reason}. Nothing was changed.`);
}

/** The moves to give up so that each import resolves to the same module as before. */
export async function strayImports(before: Survey, after: Survey, moves: Moves): Promise<Pin[]> {
  const origins = new Map([...moves].map(([from, to]) => [to, from]));
  const pins: Pin[] = [];
  for (const path of importersIn(before)) {
    const targetsIn = isPython(path) ? pythonTargets : scriptTargets;
    const old = await targetsIn(before.project, path);
    const found = await targetsIn(after.project, placeOf(path, moves));
    const now = found.map((target) => origins.get(target ?? '') ?? target);
    const reason = `an import in ${path} would lead elsewhere`;
    if (now.length !== old.length) pins.push(blame([path, ...old], moves, reason));
    else
      for (const [index, target] of old.entries()) {
        if (target !== now[index]) pins.push(blame([target, now[index], path], moves, reason));
      }
  }
  return pins;
}

/** The moves to give up so that no violation is new. */
export async function newViolations(before: Survey, after: Survey, moves: Moves): Promise<Pin[]> {
  const origins = new Map([...moves].map(([from, to]) => [to, from]));
  const originOf = (path: string): string => origins.get(path) ?? path;
  const keyOf = ({ rule, path, target }: Violation): string =>
    [rule, originOf(path), originOf(target)].join('\0');
  const known = new Set((await before.wire('')).violations.map(keyOf));
  const { violations } = await after.wire('');
  const fresh = violations.filter((violation) => !known.has(keyOf(violation)));
  return fresh.map(({ path, target }) => {
    const reason = `${originOf(path)} would then import upward`;
    return blame([originOf(target), originOf(path)], moves, reason);
  });
}
