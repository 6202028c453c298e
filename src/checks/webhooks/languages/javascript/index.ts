import { foldersAbove } from '../../../../model/paths.js';
import { lowerScript } from '../../../../syntax/flow/javascript/lower.js';
import { resolveImport } from '../../../../syntax/javascript/resolve.js';
import { dependencyRange, packageAt } from '../../../../syntax/packages/manifest.js';
import type { Project } from '../../../../syntax/project.js';
import type { Language, Link } from '../../engine/run.js';
import { BUILT_INS } from './built-ins.js';
import { COLLECTIONS, LIST_METHODS } from './collections.js';
import { CRYPTO } from './crypto.js';
import { FETCH } from './fetch.js';
import { FILES } from './files.js';
import { FRAMEWORKS } from './frameworks/index.js';
import { provide } from './frameworks/nest-providers.js';
import { globalNamed } from './globals.js';
import { HARMLESS, PACKAGES } from './packages.js';
import { REGEXPS, REGEXP_METHODS } from './regexps.js';
import { STREAMS } from './streams.js';

/** `node:crypto`, `npm:stripe@17` and `https://esm.sh/stripe@17?target=deno` name plain packages. */
function packageOf(specifier: string): string {
  const bare = specifier.replace(
    /^(?:node|npm|jsr):\/?|^https?:\/\/[^/]+\/(?:x\/|v\d+\/)?|\?.*$/g,
    '',
  );
  return bare.replace(/(?<=.)@[^/]*/, '').replace(/^std\/node\/(\w+)\.ts$/, '$1');
}

async function link(project: Project, from: string, specifier: string): Promise<Link> {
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

async function versionOf(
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

export const JAVASCRIPT: Language = {
  name: 'javascript',
  lower: lowerScript,
  link,
  versionOf,
  global: globalNamed,
  primitives: {
    ...BUILT_INS,
    ...COLLECTIONS,
    ...CRYPTO,
    ...FETCH,
    ...STREAMS,
    ...PACKAGES,
    ...FILES,
    ...REGEXPS,
  },
  provide,
  methods: { ...LIST_METHODS, ...REGEXP_METHODS },
  frameworks: [FRAMEWORKS],
  harmless: HARMLESS,
  throwsOnNothing: true,
};
