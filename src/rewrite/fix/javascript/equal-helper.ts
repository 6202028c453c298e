// `timingSafeEqual` throws on a missing value and on unequal lengths, so it gets a guard. That is a
// function, because an operand such as `hmac.digest()` must not be evaluated twice.
import { isFunction } from '../../../syntax/javascript/nodes.js';
import type { Access } from '../repair.js';
import { accessTo } from './imports.js';
import type { Script } from './script.js';

export type Operands = 'text' | 'bytes';

const NAMES: Record<Operands, string> = { text: 'safeEqual', bytes: 'safeEqualBytes' };
const TYPES: Record<Operands, string> = { text: 'unknown', bytes: 'Uint8Array' };

function textGuard(script: Script): string {
  const string = script.quoted('string');
  return `if (typeof a !== ${string} || typeof b !== ${string}) return false`;
}

function withNode(script: Script, operands: Operands, compare: string): string[] {
  if (operands === 'bytes') return [`return a.length === b.length && ${compare}(a, b)`];
  return [
    textGuard(script),
    'const left = new TextEncoder().encode(a)',
    'const right = new TextEncoder().encode(b)',
    `return left.length === right.length && ${compare}(left, right)`,
  ];
}

/** The web's own APIs have no such comparison. */
function withoutNode(script: Script): string[] {
  return [
    textGuard(script),
    'if (a.length !== b.length) return false',
    'let difference = 0',
    'for (let i = 0; i < a.length; i++) difference |= a.charCodeAt(i) ^ b.charCodeAt(i)',
    'return difference === 0',
  ];
}

/** Adds the function to the file, unless an earlier run has. */
function define(script: Script, operands: Operands, body: string[]): Access {
  const { layout, program } = script;
  const type = TYPES[operands];
  const signature = script.isTyped ? `(a: ${type}, b: ${type}): boolean` : '(a, b)';
  const indented = body.map((line) => layout.indentUnit() + script.statement(line));
  const linesOf = (name: string): string[] => [`function ${name}${signature} {`, ...indented, '}'];
  const earlier = linesOf(NAMES[operands]).join(layout.lineEnd);
  if (program.body.some((node) => script.textOf(node) === earlier)) {
    return { code: NAMES[operands], edits: [] };
  }
  const name = layout.freshName(NAMES[operands]);
  const place = script.topLevelAt((script.nodes.find(isFunction) ?? program).start);
  return { code: name, edits: [layout.insertDefinition(place, linesOf(name))] };
}

export function equalHelper(script: Script, operands: Operands, hasNode: boolean): Access {
  if (!hasNode) return define(script, operands, withoutNode(script));
  const compare = accessTo(script, 'node:crypto', 'timingSafeEqual');
  const { code, edits } = define(script, operands, withNode(script, operands, compare.code));
  return { code, edits: [...compare.edits, ...edits] };
}
