import type { Node, Program } from 'acorn';
import { getOrCreate } from '../../model/collections.js';
import { isAmbient, isFunction, type SyntaxNode } from './nodes.js';
import { walk } from './walk.js';

interface Decorated extends Node {
  decorators?: Node[];
  declaration?: Decorated | null;
}

/** Decorators can stand before the node that they belong to. */
function startOf({ start, decorators, declaration }: Decorated): number {
  return Math.min(start, (decorators ?? declaration?.decorators)?.[0]?.start ?? start);
}

function holdsAny(node: Node, sortedOffsets: readonly number[]): boolean {
  const start = startOf(node);
  let low = 0;
  let high = sortedOffsets.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sortedOffsets[middle] ?? 0) < start) low = middle + 1;
    else high = middle;
  }
  return (sortedOffsets[low] ?? Infinity) < node.end;
}

/** Where names are declared and used. Given offsets, it knows only the nodes around them. */
export class References {
  private readonly parents = new Map<SyntaxNode, SyntaxNode | undefined>();
  private readonly identifiers = new Map<string, SyntaxNode[]>();
  private readonly declarations = new Map<string, Map<SyntaxNode, SyntaxNode>>();

  constructor(program: Program, sortedOffsets?: readonly number[]) {
    walk(program, (node: SyntaxNode, parent) => {
      if (sortedOffsets && !holdsAny(node, sortedOffsets)) return false;
      this.parents.set(node, parent);
      if (node.type === 'Identifier' || node.type === 'JSXIdentifier') {
        getOrCreate(this.identifiers, node.name, () => []).push(node);
      }
      return true;
    });
  }

  nodes(): Iterable<SyntaxNode> {
    return this.parents.keys();
  }

  parentOf(node: SyntaxNode): SyntaxNode | undefined {
    return this.parents.get(node);
  }

  /** The identifier that declares `name` as seen from `node`. Undefined for a global. */
  declarationOf(name: string, node: SyntaxNode): SyntaxNode | undefined {
    const byScope = getOrCreate(this.declarations, name, () => this.declarationsByScope(name));
    const scope = this.closest(node, (candidate) => byScope.has(candidate));
    return scope && byScope.get(scope);
  }

  /** Every place that reads the variable which `declaration` declares. */
  usesOf(name: string, declaration: SyntaxNode): SyntaxNode[] {
    return (this.identifiers.get(name) ?? []).filter(
      (node) =>
        node.start !== declaration.start &&
        !this.isPropertyName(node) &&
        this.declarationOf(name, node) === declaration,
    );
  }

  private isPropertyName(node: SyntaxNode): boolean {
    const parent = this.parentOf(node);
    if (!parent || ('computed' in parent && parent.computed)) return false;
    if (parent.type === 'Property') return parent.value !== node;
    if (parent.type === 'TSQualifiedName') return parent.right === node;
    return (
      ('key' in parent && parent.key === node) || ('property' in parent && parent.property === node)
    );
  }

  private closest(node: SyntaxNode, test: (node: SyntaxNode) => boolean): SyntaxNode | undefined {
    let current = this.parentOf(node);
    while (current && !test(current)) current = this.parentOf(current);
    return current;
  }

  private declarationsByScope(name: string): Map<SyntaxNode, SyntaxNode> {
    const byScope = new Map<SyntaxNode, SyntaxNode>();
    for (const identifier of this.identifiers.get(name) ?? []) {
      const scope = this.scopeDeclaredIn(identifier);
      if (scope) byScope.set(scope, identifier);
    }
    return byScope;
  }

  /** Undefined where the identifier or pattern declares nothing. */
  private scopeDeclaredIn(node: SyntaxNode): SyntaxNode | undefined {
    const parent = this.parentOf(node);
    switch (parent?.type) {
      case 'ObjectPattern':
      case 'ArrayPattern':
      case 'RestElement':
      case 'TSParameterProperty':
        return this.scopeDeclaredIn(parent);
      case 'Property':
        return parent.value === node ? this.scopeDeclaredIn(parent) : undefined;
      case 'AssignmentPattern':
        return parent.left === node ? this.scopeDeclaredIn(parent) : undefined;
      case 'VariableDeclarator':
        return parent.id === node ? this.scopeOfVariable(parent) : undefined;
      case 'FunctionDeclaration':
      case 'ClassDeclaration':
      case 'TSImportEqualsDeclaration':
        if (parent.id === node) return isAmbient(parent) ? undefined : this.blockAround(parent);
        return isFunction(parent) ? parent : undefined;
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'CatchClause':
        return parent.body === node ? undefined : parent;
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        return parent.local === node ? this.blockAround(parent) : undefined;
      default:
        return undefined;
    }
  }

  private scopeOfVariable(declarator: SyntaxNode): SyntaxNode | undefined {
    const declaration = this.parentOf(declarator);
    if (declaration?.type !== 'VariableDeclaration' || isAmbient(declaration)) return undefined;
    if (declaration.kind !== 'var') return this.blockAround(declaration);
    return this.closest(declaration, (node) => isFunction(node) || node.type === 'Program');
  }

  private blockAround(node: SyntaxNode): SyntaxNode | undefined {
    return this.closest(node, ({ type }) => /Block|^Program|^For|^SwitchStatement/.test(type));
  }
}
