import { joinPaths, parentOf } from '../../../model/paths.js';
import { relativePath, withoutExtension } from '../../../survey/source-paths.js';

const dotted = (path: string): string => withoutExtension(path).replaceAll('/', '.');

/** `a.b.c` gives `a.b.c`, `a.b` and `a`. */
export function prefixesOf(name: string): string[] {
  const parts = name.split('.');
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('.'));
}

/** The absolute name of a module that was `name` at `from`, and is now at `to`. */
export function movedName(name: string, from: string, to: string): string {
  const importRoot = name.split('.').reduce(parentOf, from);
  return dotted(relativePath(importRoot, to));
}

/** The path, without an extension, that a relative name such as `..a.b` means in a file. */
export function locationOf(name: string, file: string): string {
  const rest = name.replace(/^\.+/, '');
  const ups = '../'.repeat(name.length - rest.length - 1);
  return joinPaths(parentOf(file), ups, rest.replaceAll('.', '/'));
}

/** The reverse of `locationOf`. */
export function relativeName(location: string, file: string): string {
  const segments = relativePath(parentOf(file), location).split('/');
  const rest = segments.filter((segment) => segment !== '..');
  return '.'.repeat(segments.length - rest.length + 1) + dotted(rest.join('/'));
}
