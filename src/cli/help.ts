import { COMMANDS } from './command-list.js';
import type { Command, Option } from './command.js';

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

function optionRow([name, { help, value, choices, short }]: [string, Option]): [string, string] {
  const flag = [short && `-${short},`, `--${name}`, value].filter(Boolean).join(' ');
  return [flag, choices ? `${help}: ${choices.join(', ')}` : help];
}

export function generalHelp(): string {
  return [
    'gatepost stops new upward imports, leaked credentials and unverified webhooks.',
    'Usage: gatepost <command> [options]',
    table(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary])),
    'Start with `gatepost init`. Each command has --help; --version prints the version.',
    'Exit codes: 0 clean, 1 findings, 2 engine error, 3 config or usage error, 4 low parse coverage.',
  ].join('\n\n');
}

export function commandHelp(name: string, { operands, details, options }: Command): string {
  const rows = Object.entries({ ...options, help: { short: 'h', help: 'Show this help' } });
  return [
    `Usage: gatepost ${[name, operands, '[options]'].filter(Boolean).join(' ')}`,
    [`${COMMANDS[name]?.summary}.`, details].filter(Boolean).join('\n'),
    table(rows.map(optionRow)),
  ].join('\n\n');
}
