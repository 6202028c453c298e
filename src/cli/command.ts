import type { ExitCode } from '../model/errors.js';

export interface Option {
  help: string;
  /** The name of its value in the help, such as `PATH`. Without one, the option is a switch. */
  value?: string;
  choices?: readonly string[];
  /** It may be repeated or comma-separated. */
  list?: boolean;
  short?: string;
}

export type Options = Record<string, Option>;

/** A command line that has been checked against the command's options. */
export interface Arguments {
  positionals: string[];
  flag(name: string): boolean;
  text(name: string): string | undefined;
  number(name: string): number | undefined;
  list(name: string): string[] | undefined;
}

export interface Command {
  /** What follows the command's name in the help, such as `[dir]`. */
  operands: string;
  maxOperands: number;
  /** Said in the help below the summary. */
  details?: string;
  options: Options;
  run(args: Arguments): Promise<ExitCode>;
}

/** The options of every command that reports. */
export function reportOptions(...moreFormats: string[]): Options {
  return {
    format: { value: 'FORMAT', choices: ['text', 'json', ...moreFormats], help: 'Report format' },
    json: { help: 'Short for --format json' },
    config: { value: 'PATH', help: 'Use this config file' },
  };
}

/** The format that was asked for, if any. */
export function formatOf(args: Arguments): string | undefined {
  return args.flag('json') ? 'json' : args.text('format');
}
