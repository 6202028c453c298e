// The few TypeScript nodes that bear on imports, which acorn's own types lack.
import type { AnyNode, Identifier, Node } from 'acorn';

interface TSImportType extends Node {
  type: 'TSImportType';
  argument: SyntaxNode;
  qualifier?: SyntaxNode;
}

interface TSImportEqualsDeclaration extends Node {
  type: 'TSImportEqualsDeclaration';
  id: Identifier;
  isExport?: boolean;
  moduleReference: SyntaxNode;
}

interface TSModuleDeclaration extends Node {
  type: 'TSModuleDeclaration';
  id: SyntaxNode;
  body?: SyntaxNode;
}

interface TSModuleBlock extends Node {
  type: 'TSModuleBlock';
  body: SyntaxNode[];
}

interface TSQualifiedName extends Node {
  type: 'TSQualifiedName';
  left: SyntaxNode;
  right: Identifier;
}

interface TSWrapper extends Node {
  type:
    | 'TSExternalModuleReference'
    | 'TSExportAssignment'
    | 'TSAsExpression'
    | 'TSSatisfiesExpression'
    | 'TSNonNullExpression'
    | 'TSTypeAssertion';
  expression: SyntaxNode;
}

interface TSParameterProperty extends Node {
  type: 'TSParameterProperty';
}

interface JSXIdentifier extends Node {
  type: 'JSXIdentifier';
  name: string;
}

interface JSXMemberExpression extends Node {
  type: 'JSXMemberExpression';
  object: SyntaxNode;
  property: JSXIdentifier;
}

export type SyntaxNode =
  | AnyNode
  | TSImportType
  | TSImportEqualsDeclaration
  | TSModuleDeclaration
  | TSModuleBlock
  | TSQualifiedName
  | TSWrapper
  | TSParameterProperty
  | JSXIdentifier
  | JSXMemberExpression;

const CASTS = /^TS(?:AsExpression|SatisfiesExpression|NonNullExpression|TypeAssertion)$/;

export function isCast(node: SyntaxNode): node is TSWrapper {
  return CASTS.test(node.type);
}

export function withoutCasts(node: SyntaxNode): SyntaxNode {
  return isCast(node) ? withoutCasts(node.expression) : node;
}

/** `import type`, `export type`, a `type` before one name, or Flow's `import typeof`. */
export function isMarkedType(node: Node): boolean {
  const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
  return (importKind ?? exportKind)?.startsWith('type') ?? false;
}

export function isAmbient(node: Node): boolean {
  return 'declare' in node && node.declare === true;
}

/** The text of a string, or of a template with nothing to fill in. */
export function stringOf(node: SyntaxNode): string | undefined {
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  if (node.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** A name as it stands in an import, an export or an object: bare or in quotes. */
export function keyOf(node: SyntaxNode, isComputed = false): string | undefined {
  return node.type === 'Identifier' && !isComputed ? node.name : stringOf(node);
}

/** The `b` of `a.b`, where `object` is `a` and `parent` is the whole. */
export function memberOf(object: SyntaxNode, parent: SyntaxNode | undefined): string | undefined {
  switch (parent?.type) {
    case 'MemberExpression':
      return parent.object === object ? keyOf(parent.property, parent.computed) : undefined;
    case 'JSXMemberExpression':
      return parent.object === object ? parent.property.name : undefined;
    case 'TSQualifiedName':
      return parent.left === object ? parent.right.name : undefined;
    default:
      return undefined;
  }
}

export function isFunction(node: SyntaxNode): node is Extract<SyntaxNode, { params: unknown }> {
  return /^(?:Arrow)?Function(?:Declaration|Expression)$/.test(node.type);
}
