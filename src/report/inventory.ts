import { compareText, groupBy } from '../model/collections.js';
import type { Handler, HandlerState } from '../model/finding.js';
import { count } from '../model/words.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

const HEADINGS = ['state', 'provider', 'framework', 'route', 'place'];
const STATES: HandlerState[] = ['verified', 'not-verified', 'manual-review'];

function cellsOf({ state, provider, framework, route, path, location }: Handler): string[] {
  return [state, provider, framework, route ?? '-', `${path}:${location.line}`].map(printable);
}

function summaryOf(handlers: readonly Handler[]): string {
  const byState = groupBy(handlers, ({ state }) => state);
  const parts = STATES.filter((state) => byState.has(state)).map(
    (state) => `${byState.get(state)?.length} ${state}`,
  );
  const hint = handlers.some(({ state }) => state !== 'verified')
    ? ' `gatepost scan --verbose` says why.'
    : '';
  return `${count(handlers.length, 'webhook handler')}: ${parts.join(', ')}.${hint}`;
}

export function inventoryText(handlers: readonly Handler[], colors: Colors): string {
  if (handlers.length === 0) return 'No webhook handler was found.';
  const sorted = handlers.toSorted(
    (left, right) => compareText(left.path, right.path) || left.location.line - right.location.line,
  );
  const rows = [HEADINGS, ...sorted.map(cellsOf)];
  const widths = HEADINGS.map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  const paints = {
    verified: colors.green,
    'not-verified': colors.red,
    'manual-review': colors.yellow,
  };
  const lines = rows.map((row, index) => {
    const [first = '', ...others] = row.map((cell, column) => cell.padEnd(widths[column] ?? 0));
    const handler = sorted[index - 1];
    const line = [handler ? paints[handler.state](first) : first, ...others].join('  ').trimEnd();
    return handler ? line : colors.dim(line);
  });
  return [...lines, '', summaryOf(handlers)].join('\n');
}
