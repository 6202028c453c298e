// `timingSafeEqual` throws on a missing value and on unequal lengths, so it gets a guard. That is a
// function, because an operand such as `hmac.digest()` must not be evaluated twice.
import { isFunction } from '../../../syntax/javascript/nodes.js';
import { accessTo, type Access } from './imports.js';
import type { Script } from './script.js';

export type Operands = 'text' | 'bytes';

const NAMES: Record<Operands, string> = { text: 'safeEqual', bytes: 'safeEqualBytes' };
const TYPES: Record<Operands, string> = { text: 'unknown', bytes: 'Uint8Array' };

function bodyOf(script: Script, operands: Operands, compare: string): string[] {
  if (operands === 'bytes') return [`return a.length === b.length && ${compare}(a, b)`];
  const string = script.quoted('string');
  return [
    `if (typeof a !== ${string} || typeof b !== ${string}) return false`,
    'const left = new TextEncoder().encode(a)',
    'const right = new TextEncoder().encode(b)',
    `return left.length === right.length && ${compare}(left, right)`,
  ];
}

function linesOf(script: Script, operands: Operands, name: string, compare: string): string[] {
  const type = TYPES[operands];
  const signature = script.isTyped ? `(a: ${type}, b: ${type}): boolean` : '(a, b)';
  const indent = script.layout.indentUnit();
  const body = bodyOf(script, operands, compare).map((line) => indent + script.statement(line));
  return [`function ${name}${signature} {`, ...body, '}'];
}

/** Adds the function to the file, unless an earlier run has. */
export function equalHelper(script: Script, operands: Operands): Access {
  const { layout, program } = script;
  const compare = accessTo(script, 'node:crypto', 'timingSafeEqual');
  const earlier = linesOf(script, operands, NAMES[operands], compare.code).join(layout.lineEnd);
  if (program.body.some((node) => script.textOf(node) === earlier)) {
    return { code: NAMES[operands], edits: [] };
  }
  const name = layout.freshName(NAMES[operands]);
  const firstFunction = script.nodes.find(isFunction) ?? program;
  const place = program.body.find(({ end }) => end > firstFunction.start) ?? program;
  const lines = linesOf(script, operands, name, compare.code);
  return { code: name, edits: [...compare.edits, layout.insertDefinition(place, lines)] };
}
