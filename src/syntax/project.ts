import type { FactKind, MarkerKind } from './facts.js';
import type { SourceFile } from './source-file.js';

/**
 * A snapshot as the checks see it. Every question is recorded as a dependency of the result being
 * computed, and that result is reused until an answer changes. So a check keeps no state of its
 * own about a project: shared work goes through `memo`.
 */
export interface Project {
  has(path: string): boolean;
  isFolder(path: string): boolean;
  /** Every file with this name, in any folder. */
  filesNamed(name: string): readonly string[];
  /** Every file at any depth. For the root, `''`, the result then depends on every path. */
  filesUnder(folder: string): readonly string[];
  /** The files that the marker applies to and in which it sets one of the bits of `mask`. */
  filesMarked(marker: MarkerKind, mask: number): Promise<readonly string[]>;
  /** Undefined where the file is absent, too large or unreadable. */
  source(path: string): Promise<SourceFile | undefined>;
  facts<T>(kind: FactKind<T>, path: string): Promise<T | undefined>;
  /**
   * Computes once for each key and snapshot. `compute` must ask only the project that it is
   * given, whose dependencies pass to every caller, and must not wait for its own key.
   */
  memo<T>(key: string, compute: (project: Project) => T | Promise<T>): Promise<T>;
  /** The result of a memo that has finished, for code that cannot wait. It counts as a use of it. */
  recall<T>(key: string): { value: T } | undefined;
}
