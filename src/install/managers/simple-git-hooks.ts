// simple-git-hooks rewrites the hooks that its config names and deletes the others, so gatepost
// goes into that config, before each command.
import path from 'node:path';
import { getNodeValue } from 'jsonc-parser';
import { jsonNodeAt } from '../../rewrite/json-edits.js';
import { removal, textChanges } from '../changes.js';
import { exists, readText } from '../files.js';
import { SCRIPT_NAME, scriptRemoval, trackedScriptChanges } from '../hook-script.js';
import { addToJson, isJsonObject, removeFromJson } from '../json-properties.js';
import { HOOKS, type Hook, type Manager, type Plan } from '../manager.js';
import { joinPlans, manualEdit, whyNotEditable } from '../plans.js';
import { foldersUpToRoot, fromRoot, type Site } from '../site.js';
import { commandIn, shellWord, splice } from '../text.js';
import { installHook, ownHookOf } from './git.js';

const NAME = 'simple-git-hooks';
const SCRIPT = `.${NAME}/${SCRIPT_NAME}`;
const NEW_CONFIG = `.${NAME}.json`;
/** In the manager's own order, ahead of its key in package.json. */
const CONFIG_FILES = [
  ...[`.${NAME}`, NAME].flatMap((name) => ['cjs', 'js', 'mjs'].map((type) => `${name}.${type}`)),
  NEW_CONFIG,
  `${NAME}.json`,
];

interface Config {
  file: string;
  /** Where the commands are in that file. */
  keys: string[];
}

function configIn(folder: string): Config[] {
  const file = CONFIG_FILES.map((name) => path.join(folder, name)).find(exists);
  if (file) return [{ file, keys: [] }];
  const manifest = path.join(folder, 'package.json');
  return jsonNodeAt(readText(manifest), [NAME]) ? [{ file: manifest, keys: [NAME] }] : [];
}

const configsOf = (site: Site): Config[] => site.packages.flatMap(configIn);

const scriptOf = ({ file }: Config): string => path.join(path.dirname(file), SCRIPT);

/** The generated hooks outlive a checkout of an older branch, which has no script to source. */
function lineFor(site: Site, config: Config): string {
  const script = shellWord(fromRoot(site, scriptOf(config)));
  return `if [ -f ${script} ]; then . ${script}; else echo 'gatepost skipped: this checkout lacks its script'; fi`;
}

const escaped = (text: string): string => JSON.stringify(text).slice(1, -1);

function withLine(text: string, keys: string[], line: string): string | undefined {
  const command = jsonNodeAt(text, keys);
  if (!command) return addToJson(text, keys, line);
  if (command.type !== 'string') return undefined;
  if (String(command.value).includes(SCRIPT)) return text;
  return splice(text, command.offset + 1, command.offset + 1, escaped(`${line}; `));
}

function withoutLine(text: string, keys: string[], line: string): string {
  const command = jsonNodeAt(text, keys);
  if (!command) return text;
  if (command.value === line) return removeFromJson(text, keys, keys.length - 1);
  const end = command.offset + command.length;
  const rest = text.slice(command.offset, end).replace(escaped(`${line}; `), '');
  return splice(text, command.offset, end, rest);
}

function whyNot({ file }: Config, text: string): string | undefined {
  if (!file.endsWith('.json')) return 'it is code';
  return whyNotEditable(file) ?? (isJsonObject(text) ? undefined : 'it is not valid JSON');
}

function linesToAdd(line: string): string {
  const entries = HOOKS.map((hook) => `"${hook}": ${JSON.stringify(line)}`).join(',\n');
  return `// Where a hook has a command, keep it at the end: "…; fi; your command".\n${entries}`;
}

function addLines(site: Site, config: Config, hooks: Hook[]): Plan {
  const { file, keys } = config;
  const line = lineFor(site, config);
  const before = exists(file) ? readText(file) : '{}\n';
  const reason = whyNot(config, before);
  if (reason) {
    const isAddedByHand = before.includes(SCRIPT);
    return isAddedByHand ? { changes: [] } : manualEdit(site, file, reason, linesToAdd(line));
  }
  const after = hooks.reduceRight<string | undefined>(
    (text, hook) => text && withLine(text, [...keys, hook], line),
    before,
  );
  if (after) return { changes: textChanges(site, file, after) };
  return manualEdit(site, file, 'it is not a table of commands', linesToAdd(line));
}

function removeLines(site: Site, config: Config): Plan {
  const { file, keys } = config;
  const line = lineFor(site, config);
  const before = readText(file);
  if (!before.includes(SCRIPT)) return { changes: [] };
  const reason = whyNot(config, before);
  if (reason) return manualEdit(site, file, reason, line);
  const after = HOOKS.reduce((text, hook) => withoutLine(text, [...keys, hook], line), before);
  if (HOOKS.some((hook) => String(jsonNodeAt(after, [...keys, hook])?.value).includes(SCRIPT))) {
    return manualEdit(site, file, 'its commands have been changed since', line);
  }
  const isOurs = path.basename(file) === NEW_CONFIG && after.trim() === '{}';
  return { changes: isOurs ? [removal(site, file)] : textChanges(site, file, after) };
}

const isGenerated = (file: string): boolean => readText(file).includes('SKIP_SIMPLE_GIT_HOOKS');

/** A command in the config would make the manager overwrite a hook that it is told to preserve. */
function isPreserved(site: Site, { file, keys }: Config, hook: Hook): boolean {
  const text = readText(file);
  const node = jsonNodeAt(text, [...keys, 'preserveUnused']);
  const preserved: unknown = node && getNodeValue(node);
  if (!(Array.isArray(preserved) ? preserved.includes(hook) : preserved)) return false;
  const own = ownHookOf(site, hook);
  return !jsonNodeAt(text, [...keys, hook]) && exists(own) && !isGenerated(own);
}

function installCommand(site: Site, { file }: Config): string {
  return commandIn(fromRoot(site, path.dirname(file)), `npx ${NAME}`);
}

function generatedHooksWithLine(site: Site): number {
  return HOOKS.filter((hook) => readText(path.join(site.hooksDir, hook)).includes(SCRIPT)).length;
}

export const simpleGitHooks: Manager = {
  name: NAME,
  owns: (site, hookFile) => isGenerated(hookFile) && configsOf(site).length > 0,
  // A config in any other package may belong to a template or an example.
  isConfigured: (site) => foldersUpToRoot(site, site.cwd).flatMap(configIn).length > 0,

  planInstall(site) {
    const [config = { file: path.join(site.root, NEW_CONFIG), keys: [] }] = configsOf(site);
    const preserved = HOOKS.filter((hook) => isPreserved(site, config, hook));
    const managed = HOOKS.filter((hook) => !preserved.includes(hook));
    const isActive = generatedHooksWithLine(site) === managed.length;
    return joinPlans([
      {
        changes: trackedScriptChanges(site, scriptOf(config), { shell: 'sh' }),
        advice: isActive ? [] : [{ kind: 'activate', command: installCommand(site, config) }],
      },
      addLines(site, config, managed),
      { changes: preserved.flatMap((hook) => installHook(site, hook)) },
    ]);
  },

  planUninstall(site) {
    const plans = configsOf(site).flatMap((config): Plan[] => {
      const changes = scriptRemoval(site, scriptOf(config));
      const isStale = changes.length > 0 && generatedHooksWithLine(site) > 0;
      const command = installCommand(site, config);
      return [
        removeLines(site, config),
        { changes, advice: isStale ? [{ kind: 'refresh', command }] : [] },
      ];
    });
    return joinPlans(plans);
  },
};
