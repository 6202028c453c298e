import { nameOf } from '../../model/paths.js';
import { syntaxFact } from '../../survey/syntax-fact.js';
import { PACKAGE_FILE } from '../../syntax/python/resolve.js';
import { scriptPathUses } from './javascript/path-uses.js';
import type { PathUses } from './mention.js';
import { layOutModule, type ModuleLayout } from './python/layout.js';
import { pythonPathUses } from './python/path-uses.js';

/** It holds source text, so it is for a survey's memory only, never for the cache on disk. */
export const PATH_USES = syntaxFact<PathUses & { layout?: ModuleLayout }>('path-uses', {
  script: scriptPathUses,
  python: (root, { path }) => ({
    ...pythonPathUses(root, nameOf(path) === PACKAGE_FILE),
    layout: layOutModule(root),
  }),
});
