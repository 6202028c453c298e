/** Where an import leads. */
export type Resolution =
  /** A file of the project. */
  | { kind: 'file'; path: string }
  /** A package or a built-in module. */
  | { kind: 'external' }
  /** It names something local that is not there. */
  | { kind: 'unresolved' };

export const EXTERNAL: Resolution = { kind: 'external' };
export const UNRESOLVED: Resolution = { kind: 'unresolved' };

export function fileOr(path: string | undefined, otherwise: Resolution): Resolution {
  return path === undefined ? otherwise : { kind: 'file', path };
}

export function pathOf(resolution: Resolution): string | undefined {
  return resolution.kind === 'file' ? resolution.path : undefined;
}
