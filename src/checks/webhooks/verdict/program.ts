// Finds the program that a file's routes belong to.
import { compareText } from '../../../model/collections.js';
import { foldersAbove, isInside, parentOf } from '../../../model/paths.js';
import type { CheckSettings } from '../../../model/settings.js';
import type { Project } from '../../../syntax/project.js';
import { MARKER, MOUNTABLE, ROOT, isTestPath, languageNameOf } from '../candidates.js';
import { sdkCallsOf } from '../catalog/index.js';
import { isOverBudget, simulate, type Program } from '../engine/machine.js';
import { loadModule } from '../engine/modules.js';
import { callLayer } from '../engine/requests.js';
import type { Language, Route, Run } from '../engine/run.js';
import { receivers } from '../engine/sdk.js';

/** How many application files are tried in the search for the one that mounts a router. */
const MAX_ROOTS = 8;

function receiverRoutes(run: Run): Route[] {
  return run.slot(receivers).map(({ sdk, call, guard }) => ({
    framework: sdk.from,
    path: sdk.serves,
    at: call.at,
    handler: guard,
    serve: () => callLayer(run, { value: guard, at: call.at }, []),
  }));
}

/** Starts the program up, and gives its routes. */
export function routesOf(run: Run): Route[] {
  loadModule(run, run.entry);
  return [
    ...run.language.frameworks.flatMap((framework) => framework.routes(run, run.entry)),
    ...receiverRoutes(run),
  ];
}

function programOf(
  project: Project,
  language: Language,
  settings: CheckSettings,
  entry: string,
  isWholeProgram: boolean,
): Program {
  const tables = [
    language.primitives,
    ...language.frameworks.map(({ primitives }) => primitives ?? {}),
  ];
  return {
    project,
    language,
    entry,
    isWholeProgram,
    primitives: new Map(tables.flatMap((table) => Object.entries(table))),
    sdkCalls: sdkCallsOf(language.name, settings.webhooks),
    answers: new Map(),
  };
}

/** The files in which the routes of a root are registered. */
function filesMountedBy(
  project: Project,
  language: Language,
  settings: CheckSettings,
  root: string,
): Promise<string[]> {
  return project.memo(`webhooks-mounts ${root}`, async (inner) => {
    const program = programOf(inner, language, settings, root, true);
    return simulate(program, { isForged: false }, (run) => {
      try {
        return routesOf(run).map(({ at }) => at.path);
      } catch (error) {
        if (isOverBudget(error)) return [];
        throw error;
      }
    });
  });
}

/** Roots in the folders around the file come first, outermost first, and then the nearest others. */
function likeliestFirst(roots: readonly string[], path: string): string[] {
  const folders = foldersAbove(path);
  const rank = (root: string): number => {
    const above = folders.indexOf(parentOf(root));
    if (root === path) return 0;
    return above === -1 ? 1 + folders.findIndex((folder) => isInside(root, folder)) : -1 - above;
  };
  const isMain = (root: string): number =>
    Number(/(?:^|\/)(?:index|main|app|server)\.\w+$/.test(root));
  return roots.toSorted(
    (left, right) =>
      rank(left) - rank(right) || isMain(right) - isMain(left) || compareText(left, right),
  );
}

/** The application that mounts the subject's routes, or else the subject on its own. */
export async function programFor(
  subject: string,
  project: Project,
  language: Language,
  settings: CheckSettings,
): Promise<Program> {
  const marks = (await project.facts(MARKER, subject)) ?? 0;
  const roots = marks & MOUNTABLE ? await project.filesMarked(MARKER, ROOT) : [];
  const eligible = roots.filter(
    (root) => languageNameOf(root) === language.name && (root === subject || !isTestPath(root)),
  );
  for (const root of likeliestFirst(eligible, subject).slice(0, MAX_ROOTS)) {
    const mounted = await filesMountedBy(project, language, settings, root);
    if (mounted.includes(subject)) return programOf(project, language, settings, root, true);
  }
  return programOf(project, language, settings, subject, false);
}
