import type { CheckName, Finding, Handler } from '../model/finding.js';
import type { Difference } from '../model/snapshot.js';
import type { FactKind } from '../syntax/facts.js';
import type { Project } from '../syntax/project.js';

/** A file that a check had to parse. `error` says why it could not. */
export interface ParseAttempt {
  path: string;
  error?: string;
}

/** What examining one subject gives. It is cached, so it is plain JSON and holds no secret. */
export interface Outcome {
  findings: Finding[];
  handlers?: Handler[];
  /** Counts towards parse coverage. The runner itself accounts for JS and TS outside build output. */
  parsed?: ParseAttempt[];
}

export interface Change extends Difference {
  before: Project;
  after: Project;
}

/**
 * A check splits its work into subjects, usually files. The runner decides which subjects to
 * examine, reuses outcomes whose inputs are unchanged, and tells old findings from new.
 */
export interface Check {
  readonly name: CheckName;
  /**
   * `file`: a subject's findings lie in it and depend on it alone.
   * `imports`: they lie in it, and depend on other files too.
   * `project`: they may lie in any file. Equal findings from two subjects count once.
   */
  readonly reach: 'file' | 'imports' | 'project';
  /** Every kind of fact that it uses. A full scan extracts them ahead, in one pass for each file. */
  readonly factKinds: readonly FactKind[];
  subjects(project: Project): Promise<readonly string[]>;
  /**
   * At least every subject of `after` that may have a finding which `before` lacks. The shorter
   * the list, the faster the hook, above all with an empty cache.
   */
  affected(change: Change): Promise<readonly string[]>;
  examine(subject: string, project: Project): Promise<Outcome>;
  /** Warnings about the settings, for a full scan, such as a layer that matches no file. */
  warnings?(project: Project): string[];
}
