import { COMMANDS } from '../../src/cli/command-list.js';
import { FINDING_OPTIONS } from '../../src/cli/gate-options.js';
import { code, table } from './markdown.js';

const flagOf = (name: string, value?: string): string =>
  code(`--${name}${value ? ` ${value}` : ''}`);

export async function commandTable(): Promise<string> {
  const rows = Object.entries(COMMANDS).map(async ([name, { summary, load }]) => {
    const { operands, options } = (await load()).command;
    const own = Object.keys(options).filter(
      (option) => !(option in FINDING_OPTIONS) && option !== 'fix',
    );
    const flags = own.map((option) => flagOf(option, options[option]?.value));
    return [code(`${name} ${operands}`.trim()), summary, flags.join(', ')];
  });
  return table(['Command', 'Job', 'Its own options'], await Promise.all(rows));
}

export function optionTable(): string {
  const rows = Object.entries(FINDING_OPTIONS).map(([name, { value, help, choices }]) => [
    flagOf(name, value),
    choices ? `${help}: ${choices.map(code).join(', ')}` : help,
  ]);
  return table(['Option', 'Meaning'], rows);
}
