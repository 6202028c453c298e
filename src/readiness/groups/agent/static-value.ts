// The value of an expression in a config, as far as it can be known without running anything.
import { stringOf, withoutCasts, type SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { References } from '../../../syntax/javascript/references.js';

export const UNKNOWN = Symbol('unknown');
/** The value of `process.env.NODE_ENV === 'production'`. */
export const IN_PRODUCTION = Symbol('in production');
/** The value of `process.env.NODE_ENV !== 'production'`. */
export const NOT_IN_PRODUCTION = Symbol('not in production');

const MAX_DEPTH = 20;
const NUMBER_MAKERS = /^(?:Number|BigInt|(?:Number\.)?parse(?:Int|Float))$/;
const GLOBALS = new Map([
  ['Infinity', Infinity],
  ['Number.POSITIVE_INFINITY', Infinity],
  ['Number.MAX_SAFE_INTEGER', Number.MAX_SAFE_INTEGER],
  ['NaN', NaN],
  ['undefined', undefined],
]);
const ARITHMETIC = new Map<string, (left: number, right: number) => number>([
  ['*', (left, right) => left * right],
  ['/', (left, right) => left / right],
  ['+', (left, right) => left + right],
  ['-', (left, right) => left - right],
  ['**', (left, right) => left ** right],
]);

export class StaticValues {
  constructor(
    private readonly text: string,
    private readonly references: References,
  ) {}

  of(expression: SyntaxNode, depth = 0): unknown {
    if (depth > MAX_DEPTH) return UNKNOWN;
    const node = withoutCasts(expression);
    const inner = (child: SyntaxNode): unknown => this.of(child, depth + 1);
    if (GLOBALS.has(this.textOf(node))) return GLOBALS.get(this.textOf(node));
    switch (node.type) {
      case 'Literal':
        return typeof node.value === 'bigint' ? Number(node.value) : node.value;
      case 'TemplateLiteral':
        return stringOf(node) ?? UNKNOWN;
      case 'Identifier': {
        const initial = this.constantOf(node.name, node);
        return initial ? inner(initial) : UNKNOWN;
      }
      case 'LogicalExpression':
        // What the environment may set is not known, so its default is what is judged.
        return node.operator !== '&&' && this.readsEnvironment(node.left)
          ? inner(node.right)
          : UNKNOWN;
      case 'UnaryExpression':
        if (node.operator === '!') return negated(inner(node.argument));
        return node.operator === '-' ? asNumber(inner(node.argument), -1) : UNKNOWN;
      case 'CallExpression':
        return NUMBER_MAKERS.test(this.textOf(node.callee)) && node.arguments[0]
          ? asNumber(inner(node.arguments[0]))
          : UNKNOWN;
      case 'BinaryExpression':
        return (
          this.testOfMode(node) ?? calculate(node.operator, inner(node.left), inner(node.right))
        );
      default:
        return UNKNOWN;
    }
  }

  private textOf({ start, end }: SyntaxNode): string {
    return this.text.slice(start, end);
  }

  private readsEnvironment(node: SyntaxNode): boolean {
    return /\benv\s*(?:\??\.|\[)/.test(this.textOf(node));
  }

  /** What a comparison of NODE_ENV with a string comes to in production, if the node is one. */
  private testOfMode({
    operator,
    left,
    right,
  }: Extract<SyntaxNode, { type: 'BinaryExpression' }>): symbol | undefined {
    const readsMode = [left, right].some((side) => /\bNODE_ENV\b/.test(this.textOf(side)));
    const mode = stringOf(left) ?? stringOf(right);
    if (!readsMode || mode === undefined || !/^[!=]==?$/.test(operator)) return undefined;
    const holds = (mode === 'production') === operator.startsWith('=');
    return holds ? IN_PRODUCTION : NOT_IN_PRODUCTION;
  }

  private constantOf(name: string, use: SyntaxNode): SyntaxNode | undefined {
    const declaration = this.references.declarationOf(name, use);
    const declarator = declaration && this.references.parentOf(declaration);
    const statement = declarator && this.references.parentOf(declarator);
    const isConstant = statement?.type === 'VariableDeclaration' && statement.kind === 'const';
    return isConstant && declarator?.type === 'VariableDeclarator'
      ? (declarator.init ?? undefined)
      : undefined;
  }
}

function negated(value: unknown): unknown {
  if (value === IN_PRODUCTION) return NOT_IN_PRODUCTION;
  if (value === NOT_IN_PRODUCTION) return IN_PRODUCTION;
  return value === UNKNOWN ? UNKNOWN : !value;
}

function asNumber(value: unknown, sign = 1): unknown {
  return typeof value === 'symbol' ? UNKNOWN : sign * Number(value);
}

function calculate(operator: string, left: unknown, right: unknown): unknown {
  if (typeof left !== 'number' || typeof right !== 'number') return UNKNOWN;
  return ARITHMETIC.get(operator)?.(left, right) ?? UNKNOWN;
}
