import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { codeOf, messageOf, UsageError } from '../model/errors.js';
import { maskTokens } from '../model/mask.js';
import { packageFile } from '../package-files.js';
import { CONFIG_NAMES, parseConfigFile, type ConfigFile } from './config-file.js';

function readConfig(file: string): Promise<ConfigFile | undefined> {
  try {
    return parseConfigFile(file, fs.readFileSync(file));
  } catch (error) {
    const cause =
      codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${codeOf(error)})`;
    throw new UsageError(`The config ${file} ${cause}: check its path.`);
  }
}

/** The wrapper keeps the file's own keys from cosmiconfig, which would run what `$import` names. */
async function loadWrapped(file: string): Promise<{ gatepost: ConfigFile | undefined }> {
  return { gatepost: await readConfig(file) };
}

/** The config file in `folder` itself. */
async function configFileAt(folder: string): Promise<ConfigFile | undefined> {
  if (!CONFIG_NAMES.some((name) => fs.existsSync(path.join(folder, name)))) return undefined;
  // The `cosmiconfig()` factory would run `.config/config.js` of the current directory.
  const { Explorer } = await import('cosmiconfig/dist/Explorer.js');
  const result = await new Explorer({
    searchPlaces: CONFIG_NAMES,
    searchStrategy: 'none',
    packageProp: 'gatepost',
    loaders: { default: loadWrapped },
    transform: (found) => found,
  }).search(folder);
  if (!result) return undefined;
  if (result.isEmpty) return { path: result.filepath, data: {} };
  const found = result.config as ConfigFile | { gatepost: ConfigFile };
  return 'gatepost' in found ? found.gatepost : found;
}

/** The nearest config on disk, from `start` up to `stop`. */
export async function searchConfigFile(
  start: string,
  stop: string,
): Promise<ConfigFile | undefined> {
  const file = await configFileAt(start);
  const parent = path.dirname(start);
  return file ?? (start === stop || start === parent ? undefined : searchConfigFile(parent, stop));
}

/** The bundler turns every `import()` into `require`, which cannot load an ES module on Node 20. */
function importFile(file: string): Promise<{ default: unknown }> {
  const load = createRequire(import.meta.url)(packageFile('dist/import.cjs')) as typeof importFile;
  return load(pathToFileURL(file).href);
}

/** The file that `--config` names. Only here may a config be JavaScript. */
export async function loadConfigFile(file: string): Promise<ConfigFile> {
  if (!/\.[cm]?js$/.test(file) || !fs.existsSync(file)) {
    return (await readConfig(file)) ?? { path: file, data: {} };
  }
  try {
    return { path: file, data: (await importFile(file)).default };
  } catch (error) {
    throw new UsageError(`The config ${file} failed to load (${maskTokens(messageOf(error))}).`);
  }
}
