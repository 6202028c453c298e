import type { Override } from '../config/environment.js';
import type { CheckName } from '../model/finding.js';
import type { Progress } from '../model/progress.js';
import type { Severity } from '../model/severity.js';

/** What every run takes. Each option has the meaning of the flag with its name. */
export interface GateOptions {
  configPath?: string;
  failOn?: Severity;
  include?: string[];
  exclude?: string[];
  checks?: CheckName[];
  providers?: string[];
  strictSuppressions?: boolean;
  minParseCoverage?: number;
  /** False is `--no-baseline`. */
  baseline?: boolean;
  /** False is `--no-cache`. */
  cache?: boolean;
  includeTests?: boolean;
}

export interface RunOptions extends GateOptions {
  /** Which findings need their line. Each file that has one must be read again. */
  excerpts?: 'active' | 'all';
  progress?: Progress;
}

/** The options that stand in for a key of the config. */
export function overridesOf(options: GateOptions): Override[] {
  const overrides: Override[] = [
    { source: '--fail-on', keys: ['fail_on'], value: options.failOn },
    { source: '--include', keys: ['include'], value: options.include },
    { source: '--exclude', keys: ['exclude'], value: options.exclude },
    { source: '--provider', keys: ['webhooks', 'providers'], value: options.providers },
    {
      source: '--min-parse-coverage',
      keys: ['parse_coverage_min'],
      value: options.minParseCoverage,
    },
    { source: '--no-baseline', keys: ['baseline', 'enabled'], value: options.baseline },
  ];
  return overrides.filter(({ value }) => value !== undefined);
}
