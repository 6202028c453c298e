import { createColors } from '../report/colors.js';
import type { ReadinessTextOptions } from '../report/readiness-text.js';
import { reportOptions, type Arguments, type Options } from './command.js';
import { stdoutColors } from './output.js';

/** The options that `preflight` and `release` share. */
export const READINESS_OPTIONS: Options = {
  ...reportOptions(),
  ci: { help: 'No colour and no prompts; show only warns, fails and totals' },
};

export function textOptionsOf(args: Arguments): ReadinessTextOptions {
  const brief = args.flag('ci');
  return { brief, colors: brief ? createColors(false) : stdoutColors() };
}
