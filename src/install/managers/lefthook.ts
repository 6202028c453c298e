// lefthook skips a pre-push command whenever HEAD equals its upstream, whatever is being pushed.
// It never skips a script, so gatepost is one.
import path from 'node:path';
import { removal, textChanges } from '../changes.js';
import { exists, readText, realPath } from '../files.js';
import { scriptRemoval, trackedScriptChanges } from '../hook-script.js';
import { HOOKS, type Advice, type Hook, type Manager, type Plan } from '../manager.js';
import { joinPlans, manualEdit, whyNotEditable } from '../plans.js';
import { fromRoot, type Site } from '../site.js';
import { ownHookOf } from './git.js';
import { FORMATS, type Entry, type Format } from './lefthook-formats.js';

/** lefthook runs scripts in the order of their names, and the others may change what is staged. */
const SCRIPT = 'zz-gatepost.sh';
const NEW_CONFIG = '# Made by `gatepost init`. See https://lefthook.dev/configuration/\n';
const SETTINGS_THAT_MATTER = ['skip', 'only', 'parallel'] as const;

interface Config {
  file: string;
  format: Format;
  text: string;
}

/** In lefthook's own order. */
function findConfig(site: Site, name = 'lefthook'): Config | undefined {
  for (const [extension, format] of Object.entries(FORMATS)) {
    const files = ['', '.', '.config/'].map((prefix) => `${prefix}${name}.${extension}`);
    const file = files.map((relative) => path.join(site.root, relative)).find(exists);
    if (file) return { file, format, text: readText(file) };
  }
  return undefined;
}

function configOf(site: Site): Config {
  const file = path.join(site.root, 'lefthook.yml');
  return findConfig(site) ?? { file, format: FORMATS.yml, text: NEW_CONFIG };
}

function entryFor(hook: Hook): Entry {
  const value = { runner: 'sh', ...(hook === 'pre-push' && { use_stdin: true }) };
  return { keys: [hook, 'scripts', SCRIPT], value };
}

function scriptOf(site: Site, { format, text }: Config, hook: Hook): string {
  const named = format.read(text, ['source_dir']);
  const folder = typeof named === 'string' ? named : '.lefthook';
  return path.join(realPath(path.join(site.root, folder, hook)), SCRIPT);
}

const hasEntry = ({ format, text }: Config, { keys }: Entry): boolean =>
  format.read(text, keys) !== undefined;

function editEntries(site: Site, config: Config, entries: Entry[], edit: 'add' | 'remove'): Plan {
  const { file, format, text } = config;
  if (entries.length === 0) return { changes: [] };
  const edited = entries.reduce<string | undefined>(
    (current, entry) => (current === undefined ? undefined : format[edit](current, entry)),
    text,
  );
  const reason = whyNotEditable(file);
  if (reason || edited === undefined) {
    return manualEdit(site, file, reason ?? format.whyNot(text), format.show(entries));
  }
  const isOurs = edited.trim() === NEW_CONFIG.trim();
  return { changes: isOurs ? [removal(site, file)] : textChanges(site, file, edited) };
}

const isLefthookScript = (file: string): boolean => readText(file).includes('call_lefthook');

/** lefthook runs Git LFS by itself. */
function displacedHooks(site: Site): Advice[] {
  return HOOKS.map((hook) => ownHookOf(site, hook))
    .filter(
      (file) => exists(file) && !isLefthookScript(file) && !readText(file).includes('git lfs'),
    )
    .map((file) => ({ kind: 'displaced', path: fromRoot(site, file) }));
}

function adviceFor(site: Site, { format, text }: Config): Advice[] {
  const advice = HOOKS.flatMap((hook) =>
    SETTINGS_THAT_MATTER.filter((setting) => format.read(text, [hook, setting]))
      // No job of a push changes what is pushed.
      .filter((setting) => setting !== 'parallel' || hook !== 'pre-push')
      .map((setting): Advice => ({ kind: 'hook-setting', hook, setting })),
  );
  if (HOOKS.every((hook) => isLefthookScript(path.join(site.hooksDir, hook)))) return advice;
  const isLocal = exists(path.join(site.root, 'node_modules/.bin/lefthook'));
  return [
    ...advice,
    ...displacedHooks(site),
    { kind: 'activate', command: `${isLocal ? 'npx ' : ''}lefthook install` },
  ];
}

function isConfigured(site: Site): boolean {
  return (findConfig(site) ?? findConfig(site, 'lefthook-local')) !== undefined;
}

export const lefthook: Manager = {
  name: 'lefthook',
  owns: (site, hookFile) => isLefthookScript(hookFile) && isConfigured(site),
  isConfigured,

  planInstall(site) {
    const config = configOf(site);
    const missing = HOOKS.map(entryFor).filter((entry) => !hasEntry(config, entry));
    const changes = HOOKS.flatMap((hook) =>
      trackedScriptChanges(site, scriptOf(site, config, hook), { hook }),
    );
    return joinPlans([
      { changes, advice: adviceFor(site, config) },
      editEntries(site, config, missing, 'add'),
    ]);
  },

  planUninstall(site) {
    const config = configOf(site);
    const changes = HOOKS.flatMap((hook) => scriptRemoval(site, scriptOf(site, config, hook)));
    const isBroken =
      config.text.includes(SCRIPT) && config.format.read(config.text, []) === undefined;
    const present = HOOKS.map(entryFor).filter((entry) => isBroken || hasEntry(config, entry));
    return joinPlans([editEntries(site, config, present, 'remove'), { changes }]);
  },
};
