import type { RunOptions } from '../gate/options.js';
import { CHECK_NAMES, type CheckName } from '../model/finding.js';
import { SEVERITIES, type Severity } from '../model/severity.js';
import { formatOf, reportOptions, type Arguments, type Options } from './command.js';

/** What is looked at. */
export const SCOPE_OPTIONS: Options = {
  include: { value: 'PATTERN', list: true, help: 'Report only on these paths (gitignore syntax)' },
  exclude: { value: 'PATTERN', list: true, help: 'Do not report on these paths' },
  checks: { value: 'LIST', list: true, choices: CHECK_NAMES, help: 'Run only these checks' },
  provider: { value: 'LIST', list: true, help: 'Report only these webhook providers' },
  'include-tests': { help: 'Look for webhook handlers in tests, fixtures and mocks too' },
  'no-cache': { help: 'Neither read nor write the cache' },
};

/** The options of every command that reports findings. */
export const FINDING_OPTIONS: Options = {
  ...reportOptions('sarif', 'github'),
  'fail-on': { value: 'SEVERITY', choices: SEVERITIES, help: 'Fail from this severity up' },
  ...SCOPE_OPTIONS,
  'no-baseline': { help: 'Ignore the baseline' },
  'strict-suppressions': { help: 'Fail on a comment or baseline entry that suppresses nothing' },
  'min-parse-coverage': {
    value: 'SHARE',
    help: 'The share of files that a scan must parse, 0 to 1',
  },
  verbose: { help: 'Also show info findings, suppressed ones and timings' },
};

export function runOptionsOf(args: Arguments): RunOptions {
  const showsAll = args.flag('verbose') || ['json', 'sarif'].includes(formatOf(args) ?? '');
  return {
    configPath: args.text('config'),
    failOn: args.text('fail-on') as Severity | undefined,
    include: args.list('include'),
    exclude: args.list('exclude'),
    checks: args.list('checks') as CheckName[] | undefined,
    providers: args.list('provider'),
    strictSuppressions: args.flag('strict-suppressions'),
    minParseCoverage: args.number('min-parse-coverage'),
    baseline: args.flag('no-baseline') ? false : undefined,
    cache: !args.flag('no-cache'),
    includeTests: args.flag('include-tests'),
    excerpts: showsAll ? 'all' : 'active',
  };
}
