import { joinPaths } from '../../model/paths.js';
import { jsonNodeAt } from '../json-edits.js';
import {
  movedPath,
  replaceString,
  stringNodesIn,
  updateFileList,
  type Manifest,
} from './manifest-paths.js';
import type { Adjustment } from './relocation.js';

export function isTsconfig(path: string): boolean {
  return /(?:^|\/)[jt]sconfig(?:\.[^/]+)?\.json$/.test(path);
}

/** An alias with a `*` stays as it is: the imports that use it are rewritten. */
export function adjustTsconfig(manifest: Manifest): Adjustment {
  const { text } = manifest;
  const baseUrl = String(jsonNodeAt(text, ['compilerOptions', 'baseUrl'])?.value ?? '');
  const fromBaseUrl = { ...manifest, base: joinPaths(manifest.base, baseUrl) };
  const aliases = stringNodesIn(jsonNodeAt(text, ['compilerOptions', 'paths'])).flatMap((node) => {
    const moved = movedPath(String(node.value), true, fromBaseUrl);
    return moved === undefined ? [] : [replaceString(node, moved)];
  });
  const lists = ['files', 'include', 'exclude'].flatMap((key) => {
    return updateFileList(jsonNodeAt(text, [key]), manifest);
  });
  return { edits: [...aliases, ...lists], pins: [] };
}
