import { unique } from '../../model/collections.js';
import { parentOf } from '../../model/paths.js';
import { isNeverSource } from '../../syntax/generated-paths.js';
import { compileGlob, tidyGlob, type Matcher } from '../../syntax/globs.js';
import { asTexts, isObject } from '../../syntax/packages/json.js';
import type { Evidence } from '../result.js';
import { hasFile, readDocument, type Origin } from './checkout.js';
import { Document } from './document.js';
import { Package } from './package.js';
import { valueAt } from './values.js';

const PNPM_FILE = 'pnpm-workspace.yaml';
const SAMPLE_FOLDER = /^(?:tests?|__tests__|_*fixtures?_*|examples?|playgrounds?)$/;

export interface Workspaces {
  patterns: string[];
  /** The folders of the members. */
  folders: string[];
  /** The patterns that match no package. */
  unmatched: Evidence[];
  fault?: Evidence;
}

interface Declaration {
  document: Document;
  field: string[];
}

async function findDeclaration(origin: Origin, root: Package): Promise<Declaration> {
  if (hasFile(origin, PNPM_FILE)) {
    const document = await readDocument(origin, PNPM_FILE);
    // The file may hold nothing but settings.
    if (document.fault || document.fields.packages) return { document, field: ['packages'] };
  }
  const field = isObject(root.field('workspaces')) ? ['workspaces', 'packages'] : ['workspaces'];
  return { document: root.manifest, field };
}

/** `**` reaches the packages that tests use as data, which nobody means. */
function isSample(folder: string, pattern: string): boolean {
  const named = pattern.split(/[/{},]/);
  const isStray = (name: string): boolean => SAMPLE_FOLDER.test(name) && !named.includes(name);
  return pattern.includes('**') && folder.split('/').some(isStray);
}

async function folderMatcher(pattern: string): Promise<Matcher> {
  const glob = tidyGlob(pattern);
  const matches = await compileGlob(glob);
  // The managers add `/package.json` to a pattern, so `a/**` takes in `a` itself.
  return (folder) => matches(folder) || (glob.endsWith('/**') && matches(`${folder}/x`));
}

export async function findWorkspaces(origin: Origin, root: Package): Promise<Workspaces> {
  const { document, field } = await findDeclaration(origin, root);
  const none = { patterns: [], folders: [], unmatched: [] };
  if (document.fault) return { ...none, fault: document.fault };
  const declared = valueAt(document.fields, ...field) ?? [];
  const patterns = asTexts(declared).filter((pattern) => tidyGlob(pattern.replace(/^!/, '')));
  if (!Array.isArray(declared) || declared.some((pattern) => typeof pattern !== 'string')) {
    return { ...none, fault: document.at(field, 'it must be a list of patterns') };
  }

  const candidates = origin.snapshot.paths
    .filter((path) => path.endsWith('/package.json') && !isNeverSource(path))
    .map(parentOf);
  const negations = patterns.filter((pattern) => pattern.startsWith('!'));
  const excluders = await Promise.all(negations.map((pattern) => folderMatcher(pattern.slice(1))));
  const matched: string[] = [];
  const unmatched: Evidence[] = [];
  for (const pattern of patterns.filter((each) => !each.startsWith('!') && each !== '.')) {
    const found = candidates.filter(await folderMatcher(pattern));
    if (found.length === 0)
      unmatched.push(document.at([...field, declared.indexOf(pattern)], pattern));
    matched.push(...found.filter((folder) => !isSample(folder, pattern)));
  }
  const folders = unique(matched).filter(
    (folder) => !excluders.some((excludes) => excludes(folder)),
  );
  return { patterns, folders: folders.sort(), unmatched };
}
