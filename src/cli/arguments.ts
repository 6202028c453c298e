import { parseArgs } from 'node:util';
import { getOrCreate } from '../model/collections.js';
import { UsageError } from '../model/errors.js';
import { didYouMean } from '../model/spelling.js';
import type { Arguments, Command, Option, Options } from './command.js';

interface OptionToken {
  name: string;
  rawName: string;
  value?: string;
  inlineValue?: boolean;
}

function tokenize(argv: string[], options: Options): ReturnType<typeof parseArgs>['tokens'] {
  const entries = Object.entries(options).map(([name, { value, short }]) => [
    name,
    { type: value ? 'string' : 'boolean', ...(short && { short }) },
  ]);
  const config = Object.fromEntries(entries) as Record<string, { type: 'string' | 'boolean' }>;
  return parseArgs({ args: argv, options: config, strict: false, tokens: true }).tokens;
}

function valuesOf({ rawName, value, inlineValue }: OptionToken, option: Option): string[] {
  if (!option.value) {
    if (value !== undefined) throw new UsageError(`${rawName} takes no value: leave it out.`);
    return [];
  }
  if (!value || (!inlineValue && value.startsWith('--'))) {
    throw new UsageError(`${rawName} needs a value: write ${rawName} ${option.value}.`);
  }
  const values = option.list ? value.split(',').map((item) => item.trim()) : [value];
  const { choices } = option;
  const wrong = choices && values.find((item) => !choices.includes(item));
  if (wrong !== undefined) {
    throw new UsageError(`${rawName} cannot be "${wrong}": use one of ${choices?.join(', ')}.`);
  }
  return values.filter((item) => item !== '');
}

function toNumber(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^(?:\d+\.?\d*|\.\d+)$/.test(text)) {
    throw new UsageError(`--${name} cannot be "${text}": give a number.`);
  }
  return Number(text);
}

export function parseArguments(name: string, command: Command, argv: string[]): Arguments {
  const { options, maxOperands } = command;
  const given = new Map<string, string[]>();
  const positionals: string[] = [];
  const seeHelp = `See \`gatepost ${name} --help\`.`;

  for (const token of tokenize(argv, options) ?? []) {
    if (token.kind === 'positional') positionals.push(token.value);
    if (token.kind !== 'option') continue;
    const option = Object.hasOwn(options, token.name) ? options[token.name] : undefined;
    if (!option) {
      const flags = Object.keys(options).map((known) => `--${known}`);
      const hint = didYouMean(token.rawName, flags) ?? seeHelp;
      throw new UsageError(`${name} has no option ${token.rawName}. ${hint}`);
    }
    getOrCreate(given, token.name, () => []).push(...valuesOf(token, option));
  }
  if (positionals.length > maxOperands) {
    throw new UsageError(`${name} does not expect "${positionals[maxOperands]}". ${seeHelp}`);
  }
  return {
    positionals,
    flag: (option) => given.has(option),
    text: (option) => given.get(option)?.at(-1),
    number: (option) => toNumber(option, given.get(option)?.at(-1)),
    list: (option) => given.get(option),
  };
}
