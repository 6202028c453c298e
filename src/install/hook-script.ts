// Copies of hooks/gatepost.sh, which differ only in the settings at their top.
import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../model/errors.js';
import { packageFile } from '../package-files.js';
import type { FileChange } from '../rewrite/apply-changes.js';
import { removal } from './changes.js';
import { exists, isExecutable, isLink, isWithin, readText } from './files.js';
import type { Hook } from './manager.js';
import { foldersUpToRoot, fromRoot, type Site } from './site.js';
import { shellQuote } from './text.js';

/** The script explains each of them. */
interface ScriptSettings {
  hook?: Hook;
  kept?: string;
  shell?: string;
}

export const SCRIPT_NAME = 'gatepost.sh';

const FIRST_LINES = /^#!.*\r?\n# gatepost's hook: /;
const LINES_AFTER_END = /^# The end of gatepost's hook\..*\r?\n\s*\S/m;

export function isScript(file: string): boolean {
  return !isLink(file) && FIRST_LINES.test(readText(file));
}

function packageNamedIn(script: string): string | undefined {
  return /^gatepost_package='(.*)'\r?$/m.exec(script)?.[1]?.replaceAll("'\\''", "'");
}

/** A second `init` from another folder must not lose the package that the first one found. */
function choosePackage(site: Site, file: string): string {
  const nearby = foldersUpToRoot(site, site.cwd);
  const [cliOwner = site.root] = site.cli.split(`${path.sep}node_modules${path.sep}`);
  const installed = [...nearby, cliOwner, ...foldersUpToRoot(site, path.dirname(file))]
    .filter((folder) => isWithin(folder, site.root) && folder !== site.root)
    .find((folder) => exists(path.join(folder, 'node_modules/.bin/gatepost')));
  if (installed) return fromRoot(site, installed);
  const nearest = nearby.find((folder) => exists(path.join(folder, 'package.json')));
  return packageNamedIn(readText(file)) ?? (fromRoot(site, nearest ?? site.root) || '.');
}

function render(settings: Record<string, string | undefined>): string {
  const template = fs.readFileSync(packageFile(`hooks/${SCRIPT_NAME}`), 'utf8');
  return template.replace(/^gatepost_(\w+)=.*/gm, (line, name: string) => {
    const value = settings[name];
    return value === undefined ? line : `gatepost_${name}=${shellQuote(value)}`;
  });
}

/** Other tools add themselves to a hook by appending to it. */
function refuseToLoseLines(site: Site, file: string): void {
  if (!LINES_AFTER_END.test(readText(file))) return;
  throw new UsageError(
    `${fromRoot(site, file)} has lines after the end of gatepost's hook, which never run and would be lost: move them out of it.`,
  );
}

/** Writes the script in place of an earlier copy. Any other file there must be moved first. */
export function scriptChanges(site: Site, file: string, settings: ScriptSettings): FileChange[] {
  refuseToLoseLines(site, file);
  const script = render({ ...settings, package: choosePackage(site, file) });
  if (readText(file) === script && isExecutable(file)) return [];
  const content = Buffer.from(script);
  return [
    ...(isScript(file) ? [removal(site, file)] : []),
    { kind: 'create', path: fromRoot(site, file), content, executable: true },
  ];
}

/** For a manager's folder, where a file of the same name is not ours to move. */
export function trackedScriptChanges(
  site: Site,
  file: string,
  settings: ScriptSettings,
): FileChange[] {
  if (exists(file) && !isScript(file)) {
    throw new UsageError(`${fromRoot(site, file)} is not gatepost's script: rename it.`);
  }
  return scriptChanges(site, file, settings);
}

export function scriptRemoval(site: Site, file: string): FileChange[] {
  if (!isScript(file)) return [];
  refuseToLoseLines(site, file);
  return [removal(site, file)];
}
