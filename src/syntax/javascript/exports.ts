import type {
  AssignmentExpression,
  CallExpression,
  ExportNamedDeclaration,
  Identifier,
  Program,
} from 'acorn';
import {
  nameDigest,
  WHOLE,
  type ModuleExports,
  type Origin,
  type Reexport,
} from '../module-shape.js';
import type { ImportSite } from './import-site.js';
import { reexportedName } from './import-statements.js';
import { isMarkedType, keyOf, memberOf, withoutCasts, type SyntaxNode } from './nodes.js';

function declaredBy(node: SyntaxNode | null): Identifier[] {
  switch (node?.type) {
    case undefined:
      return [];
    case 'Identifier':
      return [node];
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local);
    case 'ExportNamedDeclaration':
      return declaredBy(node.declaration ?? null);
    case 'VariableDeclaration':
      return node.declarations.flatMap(declaredBy);
    case 'ObjectPattern':
      return node.properties.flatMap(declaredBy);
    case 'ArrayPattern':
      return node.elements.flatMap(declaredBy);
    case 'Property':
      return declaredBy(node.value);
    case 'RestElement':
      return declaredBy(node.argument);
    case 'AssignmentPattern':
      return declaredBy(node.left);
    default:
      return node && 'id' in node ? declaredBy(node.id ?? null) : [];
  }
}

function isMember(node: SyntaxNode, object: string, member: string): boolean {
  if (node.type !== 'MemberExpression' || keyOf(node.object) !== object) return false;
  return memberOf(node.object, node) === member;
}

function isExportsObject(node: SyntaxNode): boolean {
  return isMember(node, 'module', 'exports') || keyOf(node) === 'exports';
}

class ExportReader {
  private readonly defined = new Set<string>();
  private readonly reexports: Reexport[] = [];
  private readonly stars: number[] = [];
  private readonly indexes = new Map<SyntaxNode, number>();
  private readonly imported = new Map<string, Origin>();

  constructor(program: Program, sites: readonly ImportSite[]) {
    const topLevel = new Set(program.body.flatMap(declaredBy));
    sites.forEach(({ node, taken }, from) => {
      this.indexes.set(node, from);
      for (const { name, local } of taken) {
        if (local && topLevel.has(local)) this.imported.set(local.name, { from, name });
      }
    });
    for (const statement of program.body) this.read(statement);
  }

  result(): ModuleExports {
    return { defined: [...this.defined].sort(), reexports: this.reexports, stars: this.stars };
  }

  private read(node: SyntaxNode): void {
    switch (node.type) {
      case 'ExportNamedDeclaration':
        return this.readNamed(node);
      case 'ExportAllDeclaration':
        if (!node.exported) return this.addStar(this.originOf(node));
        return this.add(keyOf(node.exported), this.originOf(node));
      case 'ExportDefaultDeclaration':
        return this.add('default', this.originOf(node.declaration));
      case 'TSImportEqualsDeclaration':
        return node.isExport ? this.add(node.id.name, this.originOf(node)) : undefined;
      case 'TSExportAssignment':
        return this.replaceExports(node.expression);
      case 'ExpressionStatement':
        return this.read(node.expression);
      case 'AssignmentExpression':
        return this.readAssignment(node);
      case 'CallExpression':
        return this.readCall(node);
    }
  }

  private readNamed(node: ExportNamedDeclaration): void {
    for (const { name } of declaredBy(node)) this.add(name, this.imported.get(name));
    const from = this.indexes.get(node);
    for (const specifier of node.specifiers) {
      const name = reexportedName(specifier);
      const origin = from === undefined ? this.imported.get(name) : { from, name };
      this.add(keyOf(specifier.exported), origin, isMarkedType(node) || isMarkedType(specifier));
    }
  }

  private readAssignment({ left, right }: AssignmentExpression): void {
    if (isMember(left, 'module', 'exports')) this.replaceExports(right);
    else if (left.type === 'MemberExpression' && isExportsObject(left.object)) {
      this.add(memberOf(left.object, left), this.originOf(right));
    }
    this.read(right);
  }

  private readCall({ callee, arguments: [target, ...sources] }: CallExpression): void {
    if (!isMember(callee, 'Object', 'assign') || !target || !isExportsObject(target)) return;
    for (const source of sources) this.spread(source);
  }

  private replaceExports(value: SyntaxNode): void {
    const origin = this.originOf(value);
    if (origin) this.add('default', origin);
    this.spread(value);
  }

  private spread(value: SyntaxNode): void {
    if (value.type !== 'ObjectExpression') return this.addStar(this.originOf(value), 'first');
    for (const property of value.properties) {
      if (property.type === 'SpreadElement') this.spread(property.argument);
      else this.add(keyOf(property.key, property.computed), this.originOf(property.value));
    }
  }

  private originOf(expression: SyntaxNode): Origin | undefined {
    const node = withoutCasts(expression);
    if (node.type === 'Identifier') return this.imported.get(node.name);
    if (node.type === 'MemberExpression') {
      const object = this.originOf(node.object);
      const name = memberOf(node.object, node);
      return object?.name === WHOLE && name ? { from: object.from, name } : undefined;
    }
    const from = this.indexes.get(node);
    return from === undefined || node.type === 'ImportExpression'
      ? undefined
      : { from, name: WHOLE };
  }

  private add(as: string | undefined, origin: Origin | undefined, typeOnly = false): void {
    if (as === undefined) return;
    if (origin) this.reexports.push({ as, ...origin, ...(typeOnly && { typeOnly }) });
    else this.defined.add(nameDigest(as));
  }

  /** A later spread overwrites an earlier one, so it is looked at `first`. */
  private addStar(origin: Origin | undefined, place: 'first' | 'last' = 'last'): void {
    if (origin?.name !== WHOLE) return;
    if (place === 'first') this.stars.unshift(origin.from);
    else this.stars.push(origin.from);
  }
}

/** What a module exports, in ES or CommonJS form. `sites` are its imports. */
export function readExports(program: Program, sites: readonly ImportSite[]): ModuleExports {
  return new ExportReader(program, sites).result();
}
