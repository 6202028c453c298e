import type { SourceFile } from './source-file.js';

/**
 * Something that is worked out from one file alone. A fact depends only on the file's content, its
 * variant and the settings; it is plain JSON; and it holds no secret and no source text, because
 * it is cached on disk by content id and may be extracted in a worker thread.
 */
export interface FactKind<T = unknown> {
  /** Unique, and fit for a file name. */
  readonly id: string;
  /** Set on a `MarkerKind`. Those are wanted for all files at once, and are cached together. */
  readonly isMarker?: boolean;
  appliesTo(path: string): boolean;
  /** All that `extract` takes from the path. The default is the extension. */
  variantOf?(path: string): string;
  extract(file: SourceFile): T | Promise<T>;
}

/** A fact made of bit flags, cheap enough to extract from every file: it must not parse. */
export type MarkerKind = FactKind<number>;

/** Where a project gets its facts from. */
export interface FactSource {
  /** Undefined where the file cannot be read. */
  get<T>(kind: FactKind<T>, path: string): Promise<T | undefined>;
  /** The same for many files at once, in their order. */
  getAll<T>(kind: FactKind<T>, paths: readonly string[]): Promise<(T | undefined)[]>;
}
