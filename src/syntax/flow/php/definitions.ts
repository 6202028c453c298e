// Functions and classes.
import type { SyntaxNode } from '../../tree-sitter.js';
import type { ClassMember, Expression, FunctionDefinition, Parameter, Statement } from '../form.js';
import { nameIn } from '../walk.js';
import { classReference, lowerType, methodKey, propertyKey } from './access.js';
import { lowerAttributes } from './attributes.js';
import { childOfType, childrenOf, field, noVariables, type Builder } from './builder.js';

const PROMOTED = 'property_promotion_parameter';

function variableIn(node: SyntaxNode): string {
  return (field(node, 'name') ?? node).text.replace(/^&\s*/, '');
}

function lowerParameter(b: Builder, node: SyntaxNode): Parameter {
  const fallback = field(node, 'default_value');
  return {
    target: b.name(node, variableIn(node)),
    fallback: fallback && b.expression(fallback, node),
    isReference: !!field(node, 'reference_modifier'),
    rest: node.type === 'variadic_parameter' ? 'positional' : undefined,
    type: lowerType(b, field(node, 'type')),
    decorators: lowerAttributes(b, node),
  };
}

/** `$this->name = $name`, for a parameter that is also a property. */
function promotion(b: Builder, node: SyntaxNode): Statement {
  const at = b.span(node);
  const name = variableIn(node);
  const target = b.member(node, b.name(node, 'this'), propertyKey(b, name.slice(1)));
  return { kind: 'declare', at, target, value: b.name(node, name) };
}

/** A closure that assigns to what it captured without `&` changes only its own copy. */
function copiesOf(b: Builder, uses: SyntaxNode[]): Statement[] {
  return uses
    .filter(({ type, text }) => type !== 'by_ref' && b.variables.assigned.has(text))
    .map((node) => {
      const variable = b.name(node, node.text);
      return { kind: 'declare', at: b.span(node), target: variable, value: variable };
    });
}

function lowerBody(b: Builder, node: SyntaxNode): Statement[] {
  const body = field(node, 'body');
  if (node.type !== 'arrow_function') return b.statements(body);
  return [{ kind: 'return', at: b.span(body ?? node), value: b.expression(body, node) }];
}

/** A function begins after its attributes, where a reader would say that it does. */
function startOf(node: SyntaxNode): number {
  return (field(node, 'attributes')?.nextSibling ?? node).startIndex;
}

export function lowerFunction(b: Builder, node: SyntaxNode): Expression {
  const outer = b.variables;
  b.variables = noVariables();
  const parameters = childrenOf(field(node, 'parameters'));
  const promotions = parameters
    .filter(({ type }) => type === PROMOTED)
    .map((one) => promotion(b, one));
  const statements = lowerBody(b, node);
  const uses = childrenOf(childOfType(node, 'anonymous_function_use_clause'));
  const captured = uses.map(variableIn);
  const body = [...promotions, ...copiesOf(b, uses), ...statements];
  const definition: FunctionDefinition = {
    at: { ...b.span(node), start: startOf(node) },
    name: field(node, 'name')?.text,
    parameters: parameters.map((parameter) => lowerParameter(b, parameter)),
    body,
    locals: [...b.variables.assigned].filter((name) => name !== 'this' && !captured.includes(name)),
    receiver: node.type === 'method_declaration' ? 'this' : undefined,
  };
  b.variables = outer;
  return { kind: 'function', at: b.span(node), definition };
}

function lowerProperties(b: Builder, node: SyntaxNode): ClassMember[] {
  const elements = childrenOf(node).filter(({ type }) => type === 'property_element');
  return elements.map((element) => {
    const value = field(element, 'default_value');
    return {
      name: propertyKey(b, variableIn(element).slice(1)),
      value: value && b.expression(value, element),
      type: lowerType(b, field(node, 'type')),
    };
  });
}

/** The names and values of a `const` declaration. */
export function constantsIn(b: Builder, node: SyntaxNode): { name: string; value: Expression }[] {
  const elements = childrenOf(node).filter(({ type }) => type === 'const_element');
  return elements.map((element) => {
    const [name, value] = childrenOf(element);
    return { name: name?.text ?? '', value: b.expression(value, element) };
  });
}

function lowerMembers(b: Builder, node: SyntaxNode): ClassMember[] {
  const name = field(node, 'name')?.text ?? '';
  switch (node.type) {
    case 'property_declaration':
      return lowerProperties(b, node);
    case 'const_declaration':
      return constantsIn(b, node);
    case 'enum_case': {
      const value = field(node, 'value');
      return [{ name, value: value ? b.expression(value, node) : b.literal(node, name) }];
    }
    case 'method_declaration':
      if (!field(node, 'body')) return [];
      return [
        {
          name: methodKey(name),
          value: lowerFunction(b, node),
          decorators: lowerAttributes(b, node),
        },
      ];
    default:
      return [];
  }
}

function clashesIn(members: SyntaxNode[]): Set<string> {
  const methods = members.filter(({ type }) => type === 'method_declaration');
  const properties = [...members, ...methods.flatMap((method) => field(method, 'parameters') ?? [])]
    .flatMap(childrenOf)
    .filter(({ type }) => type === 'property_element' || type === PROMOTED)
    .map((property) => variableIn(property).slice(1));
  const names = new Set(methods.map((method) => field(method, 'name')?.text));
  return new Set(properties.filter((name) => names.has(name)));
}

function namesIn(b: Builder, clauses: (SyntaxNode | undefined)[]): Expression[] {
  return clauses
    .flatMap(childrenOf)
    .filter(({ type }) => type !== 'use_list')
    .map((parent) => classReference(b, parent));
}

const vendorOf = (name = ''): string | undefined => /^\\(\w+)\\/.exec(name)?.[1];

/**
 * A trait's methods come before those of the base class, and an interface has only constants. A
 * package's trait comes after the base, since a method that is not found is the first package's.
 */
function parentsOf(b: Builder, node: SyntaxNode, members: SyntaxNode[]): Expression[] {
  const traits = namesIn(
    b,
    members.filter(({ type }) => type === 'use_declaration'),
  );
  const isOwn = (trait: Expression): boolean =>
    vendorOf(nameIn(trait)) === vendorOf(b.enclosing?.name);
  return [
    ...traits.filter(isOwn),
    ...namesIn(b, [childOfType(node, 'base_clause')]),
    ...traits.filter((trait) => !isOwn(trait)),
    ...namesIn(b, [childOfType(node, 'class_interface_clause')]),
  ];
}

/** Lowers a class, a trait, an interface or an enum. `variable` is the name that it is held by. */
export function lowerClass(b: Builder, node: SyntaxNode, variable = 'this'): Expression {
  const outer = b.enclosing;
  const members = childrenOf(field(node, 'body'));
  b.enclosing = { name: variable, clashes: clashesIn(members) };
  const definition = {
    at: b.span(node),
    name: field(node, 'name')?.text,
    parents: parentsOf(b, node, members),
    members: members.flatMap((member) => lowerMembers(b, member)),
    decorators: lowerAttributes(b, node),
  };
  b.enclosing = outer;
  return { kind: 'class', at: b.span(node), definition };
}
