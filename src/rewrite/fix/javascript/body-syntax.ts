import { isFunction, keyOf, type SyntaxNode } from '../../../syntax/javascript/nodes.js';
import type { SourceFile } from '../../../syntax/source-file.js';
import type { Layout } from '../layout.js';
import { contains, type Range } from '../repair.js';
import type { BodySyntax, Parameter, Variable } from '../signed-body.js';
import {
  bare,
  calleeName,
  isCallOf,
  openScript,
  propertyOf,
  type FunctionNode,
  type Script,
} from './script.js';

/** Calls that only change the form of the bytes. */
const CONVERTS = /^(?:from|encode|String)$/;

/** The expression within `await` and casts. */
export function settled(node: SyntaxNode): SyntaxNode {
  const inner = bare(node);
  return inner.type === 'AwaitExpression' ? settled(inner.argument) : inner;
}

/** The first branch of `x ?? {}`. */
function withoutFallback(node: SyntaxNode): SyntaxNode {
  return node.type === 'LogicalExpression' && node.operator !== '&&' ? node.left : node;
}

export class ScriptBodies implements BodySyntax<SyntaxNode> {
  readonly layout: Layout;

  constructor(readonly script: Script) {
    this.layout = script.layout;
  }

  variableOf(given: SyntaxNode): Variable<SyntaxNode> | undefined {
    const { script } = this;
    const node = bare(given);
    const declaration = script.declarationOf(node);
    if (!declaration) return undefined;
    const mentions = script.usesOf(node);
    const uses = mentions.filter((use) => !script.assignedTo(use));
    const { typeAnnotation } = declaration as { typeAnnotation?: { typeAnnotation: Range } };
    return {
      value: script.valueOf(node),
      parameter: uses.length === mentions.length ? this.parameterOf(declaration) : undefined,
      type: typeAnnotation?.typeAnnotation,
      uses,
      isChanged: uses.some((use) => use.start < node.start && this.isChangedAt(use)),
    };
  }

  serialiserAt(span: Range): { call: SyntaxNode; argument: SyntaxNode } | undefined {
    const call = this.script.around(span);
    if (!isCallOf(call, /^stringify$/) || !call.arguments[0]) return undefined;
    return { call, argument: withoutFallback(call.arguments[0]) };
  }

  inputsOf(span: Range): SyntaxNode[] {
    const { script } = this;
    const call = script.around(span);
    if (call.type !== 'CallExpression') return [];
    const scope = script.functionAround(call) ?? script.program;
    const updates = isCallOf(call, /^create(?:Hmac|Hash)$/)
      ? script.nodes
          .filter((node) => isCallOf(node, /^update$/))
          .filter((node) => contains(scope, node))
      : [];
    return [call, ...updates]
      .flatMap((one) => one.arguments)
      .flatMap((node) => this.leavesOf(node));
  }

  argumentsFor({ owner, index }: Parameter): (SyntaxNode | undefined)[] {
    const calls = this.script.nodes.filter((node) => node.type === 'CallExpression');
    return calls.filter((call) => calleeName(call) === owner).map((call) => call.arguments[index]);
  }

  isBodySource(node: SyntaxNode): boolean {
    const inner = settled(withoutFallback(node));
    if (isCallOf(inner, /^(?:json|parse|readBody)$/)) return true;
    return propertyOf(inner) === 'body' || this.holderOf(inner) !== undefined;
  }

  rawTypeFor(): string {
    return 'string';
  }

  /** The `req` of `req.body`, also where `const { body } = req` has taken it out. */
  holderOf(node: SyntaxNode): SyntaxNode | undefined {
    if (node.type === 'MemberExpression')
      return propertyOf(node) === 'body' ? node.object : undefined;
    const { script } = this;
    const declaration = script.declarationOf(node);
    const property = declaration && script.parentOf(declaration);
    if (property?.type !== 'Property' || keyOf(property.key) !== 'body') return undefined;
    const declarator = script.parentOf(script.parentOf(property) ?? property);
    return (declarator?.type === 'VariableDeclarator' && declarator.init) || undefined;
  }

  private leavesOf(node: SyntaxNode): SyntaxNode[] {
    const leavesOf = (one: SyntaxNode): SyntaxNode[] => this.leavesOf(one);
    if (node.type === 'TemplateLiteral') return node.expressions.flatMap(leavesOf);
    if (node.type === 'BinaryExpression') return [node.left, node.right].flatMap(leavesOf);
    if (node.type === 'ObjectExpression') return node.properties.flatMap(leavesOf);
    if (node.type === 'Property') return leavesOf(node.value);
    if (isCallOf(node, CONVERTS)) return node.arguments.slice(0, 1).flatMap(leavesOf);
    const value = this.script.valueOf(node);
    const isText = value?.type === 'TemplateLiteral' || value?.type === 'BinaryExpression';
    return isText && value.end < node.start ? leavesOf(value) : [node];
  }

  private parameterOf(declaration: SyntaxNode): Parameter | undefined {
    const parent = this.script.parentOf(declaration);
    if (!parent || !isFunction(parent)) return undefined;
    const owner = this.nameOf(parent);
    const index = parent.params.findIndex((parameter) => parameter === declaration);
    return owner === undefined ? undefined : { owner, index, name: keyOf(declaration) ?? '' };
  }

  private nameOf(node: FunctionNode): string | undefined {
    const parent = this.script.parentOf(node);
    if (node.id) return node.id.name;
    if (parent?.type === 'VariableDeclarator') return keyOf(parent.id);
    if (parent?.type === 'AssignmentExpression') return propertyOf(parent.left);
    return parent && 'key' in parent ? keyOf(parent.key) : undefined;
  }

  private isChangedAt(use: SyntaxNode): boolean {
    const member = this.script.parentOf(this.script.withCasts(use));
    if (member?.type !== 'MemberExpression') return false;
    const parent = this.script.parentOf(member);
    const isDeleted = parent?.type === 'UnaryExpression' && parent.operator === 'delete';
    return isDeleted || this.script.assignedTo(member) !== undefined || this.isChangedAt(member);
  }
}

export async function openBodies(file: SourceFile): Promise<ScriptBodies> {
  return new ScriptBodies(await openScript(file));
}
