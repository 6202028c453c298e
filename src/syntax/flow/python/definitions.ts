import type { SyntaxNode } from '../../tree-sitter.js';
import type { ClassMember, Expression, FunctionDefinition, Parameter, Statement } from '../form.js';
import { nameIn } from '../walk.js';
import { lowerAnnotation } from './annotations.js';
import { INTRINSIC, partsOf, type Builder } from './builder.js';
import { withDeclarations } from './declarations.js';

const REST: Record<string, Parameter['rest']> = {
  list_splat_pattern: 'positional',
  dictionary_splat_pattern: 'keyword',
};
const ENUM = /^(?:Str|Int)?Enum$/;
const GETTER = /^(?:cached_)?property$/;
const MEMBER_KIND = /^(?:staticmethod|classmethod|(?:cached_)?property)$/;

/** The name of a function or class. A constructor has the same name in every language. */
export function memberName(name: string): string {
  return name === '__init__' ? 'constructor' : name;
}

function lowerParameter(b: Builder, node: SyntaxNode): Parameter {
  const isCompound = /^(?:typed|default)_/.test(node.type);
  const named = (isCompound && partsOf(node)[0]) || node;
  const [fallback, type] = [node.childForFieldName('value'), node.childForFieldName('type')];
  return {
    target: b.name(named, named.text.replace(/^\*+\s*/, '')),
    rest: REST[named.type],
    fallback: fallback ? b.expression(fallback) : undefined,
    type: type ? lowerAnnotation(b, type) : undefined,
  };
}

function lowerBody(b: Builder, node: SyntaxNode): Statement[] {
  const body = node.childForFieldName('body');
  if (node.type !== 'lambda') return withDeclarations(b, b.block(body));
  return [{ kind: 'return', at: b.span(body), value: b.expression(body) }];
}

/** A `def` or a `lambda`. Any function may become a method, as a decorator's wrapper does. */
export function lowerFunction(b: Builder, node: SyntaxNode, isStatic = false): Expression {
  const parameters = partsOf(node.childForFieldName('parameters'))
    .filter(({ type }) => !type.endsWith('_separator'))
    .map((parameter) => lowerParameter(b, parameter));
  const { members, className, self: outerSelf } = b.namespace;
  const first = parameters[0]?.target;
  const self = members && first?.kind === 'name' ? first.name : outerSelf;
  const definition = b.within({ className, self }, (): FunctionDefinition => {
    const body = lowerBody(b, node);
    const { bound, outer } = b.namespace;
    return {
      at: b.span(node),
      name: node.childForFieldName('name')?.text,
      parameters,
      body,
      locals: [...bound.keys()].filter((name) => !outer.has(name)),
      isAsync: node.firstChild?.type === 'async',
      receiver: isStatic ? undefined : 'parameter',
    };
  });
  return { kind: 'function', at: b.span(node), definition };
}

function decoratorsOf(b: Builder, node: SyntaxNode): Expression[] {
  const decorators = partsOf(node).filter(({ type }) => type === 'decorator');
  return decorators.map((decorator) => b.expression(partsOf(decorator)[0]));
}

function decorated(decorators: Expression[], value: Expression): Expression {
  return decorators.reduceRight((inner, decorator): Expression => {
    const callee: Expression = { kind: 'name', at: { ...decorator.at }, name: INTRINSIC.decorate };
    return {
      kind: 'call',
      at: { ...decorator.at },
      callee,
      args: [{ value: decorator }, { value: inner }],
    };
  }, value);
}

function lowerMethod(b: Builder, node: SyntaxNode): ClassMember[] {
  const inner = node.childForFieldName('definition') ?? node;
  const decorators = decoratorsOf(b, node);
  const names = decorators.map((decorator) => nameIn(decorator) ?? '');
  if (names.includes('setter') || names.includes('deleter')) return [];
  const isClass = inner.type === 'class_definition';
  const value = isClass
    ? lowerClass(b, inner)
    : lowerFunction(b, inner, names.includes('staticmethod'));
  const wrappers = decorators.filter((decorator) => !MEMBER_KIND.test(nameIn(decorator) ?? ''));
  return [
    {
      name: memberName(inner.childForFieldName('name')?.text ?? ''),
      value: decorated(wrappers, value),
      isStatic: names.includes('classmethod'),
      isGetter: names.some((name) => GETTER.test(name)),
      decorators,
    },
  ];
}

function lowerField(b: Builder, node: SyntaxNode | undefined): ClassMember[] {
  const name = node?.type === 'assignment' ? node.childForFieldName('left') : undefined;
  if (!node || name?.type !== 'identifier') return [];
  const [value, type] = [node.childForFieldName('right'), node.childForFieldName('type')];
  return [
    {
      name: name.text,
      value: value ? b.expression(value) : undefined,
      type: type ? lowerAnnotation(b, type) : undefined,
    },
  ];
}

function lowerClass(b: Builder, node: SyntaxNode): Expression {
  const name = node.childForFieldName('name')?.text;
  const parents = partsOf(node.childForFieldName('superclasses'))
    .filter((parent) => parent.type !== 'keyword_argument' && parent.text !== 'object')
    .map((parent) => lowerAnnotation(b, parent));
  const known = new Set<string>();
  const members = b.within({ members: known, className: name }, () =>
    partsOf(node.childForFieldName('body')).flatMap((child) => {
      const isDefinition = child.type.endsWith('_definition');
      const lowered = isDefinition ? lowerMethod(b, child) : lowerField(b, partsOf(child)[0]);
      for (const member of lowered) known.add(member.name);
      return lowered;
    }),
  );
  const definition = { at: b.span(node), name, parents, members };
  const type: Expression = { kind: 'class', at: b.span(node), definition };
  const isEnum = parents.some((parent) => ENUM.test(nameIn(parent) ?? ''));
  return isEnum ? b.call(node, INTRINSIC.enumeration, type) : type;
}

/** A `def` or a `class` statement, with its decorators. */
export function lowerDefinition(b: Builder, node: SyntaxNode): Statement {
  const inner = node.childForFieldName('definition') ?? node;
  const value = inner.type === 'class_definition' ? lowerClass(b, inner) : lowerFunction(b, inner);
  const target = b.variable(inner.childForFieldName('name') ?? inner);
  return b.assign(node, target, decorated(decoratorsOf(b, node), value));
}
