/** Where an import leads. */
export type Resolution =
  /** A file of the project. */
  | { kind: 'file'; path: string }
  /** A package or a built-in module. */
  | { kind: 'external' }
  /** It names something local that is not there. */
  | { kind: 'unresolved' };
