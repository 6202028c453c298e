// Where an import leads, and which version of a package it gives.
import { posix } from 'node:path';
import { foldersAbove, joinPaths, parentOf } from '../../../../model/paths.js';
import { resolveImport } from '../../../../syntax/javascript/resolve.js';
import { asObject, asText, readJsonObject } from '../../../../syntax/packages/json.js';
import { dependencyRange, packageAt } from '../../../../syntax/packages/manifest.js';
import type { Project } from '../../../../syntax/project.js';
import type { Link } from '../../engine/run.js';

const IMPORT_MAPS = ['deno.json', 'import_map.json'];

/** `node:crypto`, `npm:stripe@17` and `https://esm.sh/stripe@17?target=deno` name plain packages. */
function packageOf(specifier: string): string {
  const bare = specifier.replace(
    /^(?:node|npm|jsr):\/?|^https?:\/\/[^/]+\/(?:x\/|v\d+\/)?|\?.*$/g,
    '',
  );
  return bare.replace(/(?<=.)@[^/]*/, '').replace(/^std\/node\/(\w+)\.ts$/, '$1');
}

/** What Deno's import map, in a folder around the file, makes of a specifier. */
async function mapped(project: Project, from: string, specifier: string): Promise<string> {
  const maps = foldersAbove(from).flatMap((folder) =>
    IMPORT_MAPS.map((name) => joinPaths(folder, name)),
  );
  const path = specifier.startsWith('.') ? undefined : maps.find((one) => project.has(one));
  if (path === undefined) return specifier;
  const imports = asObject((await readJsonObject(project, path))?.imports);
  const key = Object.keys(imports).find(
    (one) => one === specifier || (one.endsWith('/') && specifier.startsWith(one)),
  );
  const target = key && asText(imports[key]);
  if (!target) return specifier;
  const whole = target + specifier.slice(key.length);
  return whole.startsWith('.')
    ? `./${posix.relative(`/${parentOf(from)}`, `/${joinPaths(parentOf(path), whole)}`)}`
    : whole;
}

export async function link(project: Project, from: string, written: string): Promise<Link> {
  const specifier = await mapped(project, from, written);
  const resolution = await resolveImport(project, from, specifier);
  // With a `baseUrl`, `winston.js` would find itself where it means the package.
  if (resolution.kind === 'file' && resolution.path !== from) return { path: resolution.path };
  const isVirtual = /^[$#](?:env|app|imports)/.test(specifier);
  if (!isVirtual && (resolution.kind === 'unresolved' || /^[@~]\/|^\$lib\b/.test(specifier)))
    return undefined;
  return {
    module: packageOf(specifier),
    path: /^\$(?:env\/static|app\/environment)/.test(specifier) ? ['env'] : [],
  };
}

export async function versionOf(
  project: Project,
  from: string,
  name: string,
): Promise<string | undefined> {
  for (const folder of foldersAbove(from)) {
    const found = await packageAt(project, folder);
    const range = found && dependencyRange(found.manifest, name);
    if (range) return range;
  }
  return new RegExp(`[:/]${name}@([\\d^~][^'"/?]*)`).exec(
    (await project.source(from))?.text ?? '',
  )?.[1];
}
