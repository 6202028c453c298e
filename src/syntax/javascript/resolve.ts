import { joinPaths, parentOf } from '../../model/paths.js';
import type { Project } from '../project.js';
import type { Resolution } from '../resolution.js';

const SUFFIXES = ['', '.ts', '.tsx', '.js', '.jsx', '/index.ts', '/index.js'];

/** Finds the file that `specifier` means in the file `from`. */
export async function resolveImport(
  project: Project,
  from: string,
  specifier: string,
): Promise<Resolution> {
  if (!specifier.startsWith('.')) return { kind: 'external' };
  const base = joinPaths(parentOf(from), specifier);
  const candidates = [...SUFFIXES.map((suffix) => base + suffix), base.replace(/\.js$/, '.ts')];
  const path = candidates.find((candidate) => project.has(candidate));
  return path === undefined ? { kind: 'unresolved' } : { kind: 'file', path };
}
