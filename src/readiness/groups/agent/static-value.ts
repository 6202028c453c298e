// The value of an expression in a config, as far as it can be known without running anything.
import { stringOf, withoutCasts, type SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { References } from '../../../syntax/javascript/references.js';

export const UNKNOWN = Symbol('unknown');
/** The value of `process.env.NODE_ENV === 'production'`. */
export const IN_PRODUCTION = Symbol('in production');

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
        return node.operator === '-' ? asNumber(inner(node.argument), -1) : UNKNOWN;
      case 'CallExpression':
        return NUMBER_MAKERS.test(this.textOf(node.callee)) && node.arguments[0]
          ? asNumber(inner(node.arguments[0]))
          : UNKNOWN;
      case 'BinaryExpression':
        return this.testsForProduction(node)
          ? IN_PRODUCTION
          : calculate(node.operator, inner(node.left), inner(node.right));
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

  private testsForProduction({
    operator,
    left,
    right,
  }: Extract<SyntaxNode, { type: 'BinaryExpression' }>): boolean {
    const sides = [left, right];
    const readsMode = sides.some((side) => /\bNODE_ENV\b/.test(this.textOf(side)));
    return (
      /^===?$/.test(operator) && readsMode && sides.some((side) => stringOf(side) === 'production')
    );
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

function asNumber(value: unknown, sign = 1): unknown {
  return typeof value === 'symbol' ? UNKNOWN : sign * Number(value);
}

function calculate(operator: string, left: unknown, right: unknown): unknown {
  if (typeof left !== 'number' || typeof right !== 'number') return UNKNOWN;
  return ARITHMETIC.get(operator)?.(left, right) ?? UNKNOWN;
}
