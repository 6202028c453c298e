// husky rewrites its `_` folder at every install, so gatepost joins the tracked files beside it.
// Its line comes first, since a last line would be lost to `exit`, `exec`, `cd` or a drained stdin.
import path from 'node:path';
import { unique } from '../../model/collections.js';
import { UsageError } from '../../model/errors.js';
import type { FileChange } from '../../rewrite/apply-changes.js';
import { jsonNodeAt } from '../../rewrite/json-edits.js';
import { removal, textChanges } from '../changes.js';
import { exists, filesIn, isFolder, readText, realPath } from '../files.js';
import { SCRIPT_NAME, scriptRemoval, trackedScriptChanges } from '../hook-script.js';
import { HOOKS, type Manager, type Plan } from '../manager.js';
import { joinPlans, manualEdit, whyNotEditable } from '../plans.js';
import { foldersUpToRoot, fromRoot, type Site } from '../site.js';
import { commandIn, lineEndOf, shellWord, splice } from '../text.js';

const SOURCE_SCRIPT = `. "\${0%/*}/${SCRIPT_NAME}"`;
const LINE = `${SOURCE_SCRIPT} # gatepost: runs the lines below, then the gate`;
/** Tells `uninstall` that there was no file, not an empty one. */
const LINE_IN_NEW_FILE = `${LINE} (it made this file)`;
const OUR_LINE = /^\. "\$\{0%\/\*\}\/gatepost\.sh".*/m;
const SHEBANG = '#!/usr/bin/env sh\n';
const INSTALL_COMMAND = /(?:^|[\s(;&|])husky(?: +install)?(?: +([\w./][\w./-]*))? *(?:$|[;&|)])/;

/** Before version 9, git ran the tracked files themselves, and each of them called husky. */
const callsHusky = (file: string): boolean => readText(file).includes('_/husky.sh');

function isBeforeV9({ hooksDir }: Site): boolean {
  if (path.basename(hooksDir) === '_') return false;
  return exists(path.join(hooksDir, '_/husky.sh')) || filesIn(hooksDir).some(callsHusky);
}

function runningFolder(site: Site): string | undefined {
  const parent = path.dirname(site.hooksDir);
  // A new worktree has no `_` yet.
  if (path.basename(site.hooksDir) === '_') return isFolder(parent) ? parent : undefined;
  return isBeforeV9(site) ? site.hooksDir : undefined;
}

/** husky runs at the top of the work tree, so its argument starts there too. */
function installScripts(site: Site): { command: string; folder: string }[] {
  return site.packages.flatMap((packageFolder) => {
    const manifest = readText(path.join(packageFolder, 'package.json'));
    const prepare = String(jsonNodeAt(manifest, ['scripts', 'prepare'])?.value);
    const match = INSTALL_COMMAND.exec(prepare);
    // A package that does not climb to the top is a template or an example.
    if (!match || (packageFolder !== site.root && !prepare.includes('cd ..'))) return [];
    const command = commandIn(fromRoot(site, packageFolder), 'npm run prepare');
    return [{ command, folder: realPath(path.join(site.root, match[1] ?? '.husky')) }];
  });
}

/** The one in force comes first. */
function foldersOf(site: Site): string[] {
  const present = foldersUpToRoot(site, site.cwd).map((folder) =>
    realPath(path.join(folder, '.husky')),
  );
  // Some projects drop husky, and keep its folder for plain hooks.
  const isLeftToHusky = (folder: string): boolean => isFolder(folder) && folder !== site.hooksDir;
  const named = installScripts(site).map(({ folder }) => folder);
  const folders = [runningFolder(site), ...named, ...present.filter(isLeftToHusky)];
  return unique(folders.filter((folder) => folder !== undefined));
}

function withLine(text: string): string {
  const shebangEnd = /^#!.*/.exec(text)?.[0].length;
  if (shebangEnd === undefined) return LINE + lineEndOf(text) + text;
  return splice(text, shebangEnd, shebangEnd, lineEndOf(text) + LINE);
}

function withoutLine(text: string, { 0: line, index }: RegExpExecArray): string {
  if (index === 0) return text.slice(line.length).replace(/^\r?\n/, '');
  return text.slice(0, index).replace(/\r?\n$/, '') + text.slice(index + line.length);
}

function isHookWithShebang(file: string): boolean {
  return path.extname(file) === '' && readText(file).startsWith('#!');
}

/** In a fresh clone, only the other hooks show that git may run these files itself. */
function newFile(site: Site, file: string): FileChange {
  const needsShebang = isBeforeV9(site) || filesIn(path.dirname(file)).some(isHookWithShebang);
  const content = Buffer.from(`${needsShebang ? SHEBANG : ''}${LINE_IN_NEW_FILE}\n`);
  return { kind: 'create', path: fromRoot(site, file), content, executable: true };
}

function addLine(site: Site, file: string): Plan {
  if (!exists(file)) return { changes: [newFile(site, file)] };
  const text = readText(file);
  if (OUR_LINE.test(text)) return { changes: [] };
  if (isBeforeV9(site) && !callsHusky(file) && /^#!(?!.*\bsh\b)/.test(text)) {
    throw new UsageError(
      `${fromRoot(site, file)} is not a script for sh: use \`gatepost init --manager git\`.`,
    );
  }
  const reason = whyNotEditable(file);
  if (reason) return manualEdit(site, file, reason, `# Before any other command:\n${LINE}`);
  return { changes: textChanges(site, file, withLine(text)) };
}

function removeLine(site: Site, file: string): Plan {
  const text = readText(file);
  const match = OUR_LINE.exec(text);
  if (!match) return { changes: [] };
  const reason = whyNotEditable(file);
  if (reason) return manualEdit(site, file, reason, match[0]);
  const rest = withoutLine(text, match);
  const isOurs = match[0] === LINE_IN_NEW_FILE && ['', SHEBANG.trim()].includes(rest.trim());
  return { changes: isOurs ? [removal(site, file)] : textChanges(site, file, rest) };
}

function activation(site: Site, folder: string): Plan {
  const isActive = runningFolder(site) === folder && (isBeforeV9(site) || exists(site.hooksDir));
  if (isActive) return { changes: [] };
  const script = installScripts(site).find((named) => named.folder === folder);
  const command = script?.command ?? `npx husky ${shellWord(fromRoot(site, folder))}`;
  return { changes: [], advice: [{ kind: 'activate', command }] };
}

export const husky: Manager = {
  name: 'husky',
  owns: (site) => runningFolder(site) !== undefined,
  isConfigured: (site) => foldersOf(site).length > 0,

  planInstall(site) {
    const [folder = path.join(site.root, '.husky')] = foldersOf(site);
    return joinPlans([
      { changes: trackedScriptChanges(site, path.join(folder, SCRIPT_NAME), { shell: 'sh -e' }) },
      ...HOOKS.map((hook) => addLine(site, path.join(folder, hook))),
      activation(site, folder),
    ]);
  },

  planUninstall(site) {
    const plans = foldersOf(site).flatMap((folder) => [
      ...HOOKS.map((hook) => removeLine(site, path.join(folder, hook))),
      { changes: scriptRemoval(site, path.join(folder, SCRIPT_NAME)) },
    ]);
    return joinPlans(plans);
  },
};
