import type { AnyNode, AssignmentProperty, CallExpression, NewExpression, Property } from 'acorn';
import { roleOf, roleOfMethod, type Role } from '../context/names.js';
import { roleOfArgument } from '../context/sinks.js';
import { nameOf, type Tree } from './tree.js';

/** Something that a value is assigned or passed to. */
export interface Use {
  name: string;
  role: Role;
}

const MAX_STEPS = 12;
const MAX_MENTIONS = 20;

/** Nodes whose value is that of a child. */
const TRANSPARENT =
  /^(?:ArrayExpression|AwaitExpression|ChainExpression|JSXExpressionContainer|TS(?:As|Satisfies|NonNull)Expression)$/;
/** Calls that give their first argument back in another form, or make it a default. */
const CONVERSION =
  /(?:^|\.)(?:from|encode|decode|atob|btoa|String|parse|freeze|default|make|useState|ref|Set)$/;

function useOf(name: string, role: Role | undefined): Use[] {
  return role ? [{ name, role }] : [];
}

function named(name: string): Use[] {
  return useOf(name, roleOf(name));
}

export class Uses {
  constructor(private readonly tree: Tree) {}

  /** Follows a value outwards, through fallbacks, conversions and one variable. */
  of(node: AnyNode, steps = 0, mayFollowVariable = true): Use[] {
    const parent = this.tree.parentOf(node);
    if (!parent || steps > MAX_STEPS) return [];
    const further = (from = parent): Use[] => this.of(from, steps + 1, mayFollowVariable);
    if (TRANSPARENT.test(parent.type)) return further();

    switch (parent.type) {
      case 'VariableDeclarator':
        return parent.init === node ? this.ofVariable(nameOf(parent.id), mayFollowVariable) : [];
      case 'AssignmentExpression':
      case 'AssignmentPattern':
        return parent.right === node ? named(nameOf(parent.left)) : [];
      case 'Property':
        return parent.value === node ? this.ofProperty(parent, further) : [];
      case 'PropertyDefinition':
        return parent.value === node ? named(nameOf(parent.key)) : [];
      case 'LogicalExpression':
        return [...(parent.right === node ? named(nameOf(parent.left)) : []), ...further()];
      case 'ConditionalExpression':
        return parent.test === node ? [] : further();
      case 'BinaryExpression':
        if (!/^[!=]==?$/.test(parent.operator)) return [];
        return named(nameOf(parent.left === node ? parent.right : parent.left));
      case 'CallExpression':
      case 'NewExpression':
        return this.ofArgument(parent, node, further);
      case 'ArrowFunctionExpression':
        return further();
      case 'ReturnStatement':
        return this.ofResult(parent, further);
      default:
        // JSX attributes and members of an enum, which acorn's types lack.
        return /^(?:JSXAttribute|TSEnumMember)$/.test(parent.type) ? named(labelOf(parent)) : [];
    }
  }

  private ofVariable(name: string, mayFollow: boolean): Use[] {
    const isTraceable = mayFollow && this.tree.initialValueOf(name) !== undefined;
    const mentions = isTraceable ? this.tree.mentionsOf(name).slice(0, MAX_MENTIONS) : [];
    const later = mentions.flatMap((mention) => this.of(mention, 0, false));
    return [...named(name), ...later.filter(({ role }) => role !== 'possible')];
  }

  /** In `secret: { default: '…' }` the outer key is the name. */
  private ofProperty(
    property: Property | AssignmentProperty,
    further: (from?: AnyNode) => Use[],
  ): Use[] {
    const key = nameOf(property.key);
    if (!/^(?:default|defaultValue|value|production|development)$/.test(key)) return named(key);
    return further(this.tree.parentOf(property));
  }

  private ofArgument(
    call: CallExpression | NewExpression,
    node: AnyNode,
    further: () => Use[],
  ): Use[] {
    const position = call.arguments.slice(0, 4).findIndex((argument) => argument === node);
    if (position === -1) return [];
    const callee = nameOf(call.callee);
    const label =
      position === 1 && call.arguments[0]?.type === 'Literal' ? nameOf(call.arguments[0]) : '';
    return [
      ...useOf(
        callee,
        roleOfArgument(callee, position) ?? (position === 0 ? roleOfMethod(callee) : undefined),
      ),
      ...(/^[\w.-]+$/.test(label) ? named(label) : []),
      ...(position === 0 && CONVERSION.test(callee) ? further() : []),
    ];
  }

  private ofResult(statement: AnyNode, further: (from?: AnyNode) => Use[]): Use[] {
    const body = this.tree.parentOf(statement);
    const owner = body && this.tree.parentOf(body);
    if (owner?.type === 'FunctionDeclaration') return named(nameOf(owner.id));
    return owner?.type.endsWith('FunctionExpression') ? further(owner) : [];
  }
}

function labelOf(node: AnyNode): string {
  const { name, id } = node as { name?: AnyNode; id?: AnyNode };
  return nameOf(name ?? id);
}
