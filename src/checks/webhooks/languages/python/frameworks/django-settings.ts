// Django's settings module, for the secrets and the middleware that it names.
import { foldersAbove, isInside, nameOf, parentOf } from '../../../../../model/paths.js';
import type { Project } from '../../../../../syntax/project.js';
import { isTestPath } from '../../../candidates.js';
import { exportOf } from '../../../engine/modules.js';
import type { Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import type { Value } from '../../../engine/values.js';
import { importDotted } from '../reflection.js';
import { configuration, definedSetting } from '../settings.js';
import { applicationFiles } from './mounters.js';
import { listed } from './lists.js';

/** In a package of settings, the modules that a deployment uses, likeliest first. */
const DEPLOYED = ['production.py', 'prod.py', 'settings.py', 'base.py', 'common.py', '__init__.py'];

async function findSettings(project: Project, from: string): Promise<string | undefined> {
  const files = await applicationFiles(project);
  const marked = [...files]
    .filter(([, words]) => words.has('INSTALLED_APPS') || words.has('MIDDLEWARE'))
    .map(([path]) => path);
  const all = [
    ...marked,
    ...project
      .filesNamed('settings.py')
      .filter(
        (path) =>
          !isTestPath(path) &&
          !files.has(path) &&
          project.has(`${parentOf(parentOf(path))}/manage.py`.replace(/^\//, '')),
      ),
  ];
  const nearest =
    foldersAbove(from)
      .map((folder) => all.filter((path) => isInside(path, folder)))
      .find((paths) => paths.length > 0) ?? [];
  const folders = new Set(nearest.map(parentOf));
  const [folder] = folders;
  if (folder === undefined || folders.size > 1) return undefined;
  const names = nameOf(folder) === 'settings' ? DEPLOYED : ['settings.py'];
  return names
    .map((name) => `${folder}/${name}`.replace(/^\//, ''))
    .find((path) => project.has(path));
}

function settingsFile(run: Run): string | undefined {
  return run.ask('django settings', (project) => findSettings(project, run.entry));
}

function definitionOf(run: Run, name: string): Value | undefined {
  const path = settingsFile(run);
  // Settings read files and services at start-up, so a failure here may be the simulation's own.
  const { hasCrashed } = run;
  const value = path === undefined ? undefined : exportOf(run, path, name);
  const forced = value && run.force(value);
  run.hasCrashed = hasCrashed || (run.hasCrashed && run.scenario.unsetSettings !== undefined);
  return forced;
}

/** What each dotted name in a setting's list stands for. */
function importAll(run: Run, names: Value | undefined): Value[] {
  return listed(run, names).flatMap(
    (entry) => importDotted(run, settingsFile(run) ?? '', entry) ?? [],
  );
}

/** The entries of `MIDDLEWARE` that are the project's own, in order. */
export function ownMiddleware(run: Run): Value[] {
  return importAll(run, definitionOf(run, 'MIDDLEWARE')).filter(({ kind }) => kind !== 'external');
}

/** Those of a Django REST framework view that names none. */
export function defaultPermissions(run: Run): Value[] {
  const options = definitionOf(run, 'REST_FRAMEWORK');
  const cell = options?.kind === 'object' && options.fields.get('DEFAULT_PERMISSION_CLASSES');
  return cell ? importAll(run, cell.value) : [];
}

export const DJANGO_VALUES = named('django:conf.settings django.conf:settings', (run: Run): Value =>
  configuration(run, (name) => definedSetting(run, name, definitionOf(run, name))),
);
