import { posix } from 'node:path';

const SOURCE_EXTENSION = /\.(?:(?:d\.)?[cm]?ts|[cm]?js|[jt]sx|vue|svelte|astro|py)$/;
/** Lets a path climb above the root without the working directory coming into it. */
const PADDING = '/_'.repeat(32);

export function withoutExtension(path: string): string {
  return path.replace(SOURCE_EXTENSION, '');
}

/** Empty for the folder itself. */
export function relativePath(folder: string, path: string): string {
  return posix.relative(`${PADDING}/${folder}`, `${PADDING}/${path}`);
}

export function isPython(path: string): boolean {
  return path.endsWith('.py');
}
