import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Statement } from '../form.js';
import { lowerDottedName } from './annotations.js';
import { partsOf, type Builder } from './builder.js';

const SUBJECT = '<subject>';

/** A test that always holds, and binds a name on the way. */
function capture(b: Builder, name: SyntaxNode | undefined, value: Expression): Expression[] {
  if (!name) return [];
  const assign: Expression = { kind: 'assign', at: b.span(name), target: b.variable(name), value };
  return [b.list(name, [assign])];
}

function equalTo(b: Builder, node: SyntaxNode, left: Expression, right: Expression): Expression[] {
  return [{ kind: 'binary', at: b.span(node), operator: '==', left, right }];
}

function mappingTests(b: Builder, node: SyntaxNode, subject: Expression): Expression[] {
  const values = node.childrenForFieldName('value');
  return node.childrenForFieldName('key').flatMap((key, index) => {
    const entry: Expression = {
      kind: 'member',
      at: b.span(key),
      object: subject,
      key: b.expression(key),
    };
    return testsOf(b, values[index], entry);
  });
}

/** What must hold for `subject` to match. Whether its shape fits is left open. */
function testsOf(b: Builder, node: SyntaxNode | undefined, subject: Expression): Expression[] {
  if (!node) return [];
  const parts = partsOf(node);
  const [first, second] = parts;
  const fits = b.other(node, [subject]);
  switch (node.type) {
    case 'case_pattern':
      return testsOf(b, first, subject);
    case 'as_pattern':
      return [...testsOf(b, first, subject), ...capture(b, second, subject)];
    case 'splat_pattern':
      return capture(b, first, subject);
    case 'dotted_name':
      return second
        ? equalTo(b, node, subject, lowerDottedName(b, node))
        : capture(b, first, subject);
    case 'union_pattern':
      return [
        b.logical(
          node,
          '||',
          parts.map((part) => b.logical(part, '&&', testsOf(b, part, subject))),
        ),
      ];
    case 'dict_pattern':
      return [fits, ...mappingTests(b, node, subject)];
    case 'list_pattern':
    case 'tuple_pattern':
      return [
        fits,
        ...parts.flatMap((part, index) => testsOf(b, part, b.member(part, subject, index))),
      ];
    case 'class_pattern':
      return [fits, ...parts.slice(1).flatMap((part) => testsOf(b, part, subject))];
    case 'keyword_pattern':
      return testsOf(b, second, b.member(node, subject, first?.text));
    default:
      return equalTo(b, node, subject, b.expression(node));
  }
}

function lowerCase(b: Builder, clause: SyntaxNode, otherwise: Statement[]): Statement[] {
  const subject = b.name(clause, SUBJECT);
  const patterns = partsOf(clause).filter(({ type }) => type === 'case_pattern');
  const tests = patterns.flatMap((pattern, index) =>
    testsOf(b, pattern, patterns.length > 1 ? b.member(pattern, subject, index) : subject),
  );
  const guard = partsOf(clause.childForFieldName('guard')).map((test) => b.expression(test));
  const body = b.block(clause.childForFieldName('consequence'));
  return [b.when(clause, b.logical(clause, '&&', [...tests, ...guard]), body, otherwise)];
}

/** A `match` becomes a chain of `if`s. */
export function lowerMatch(b: Builder, node: SyntaxNode): Statement[] {
  const subjects = node.childrenForFieldName('subject').map((one) => b.expression(one));
  const subject = (subjects.length === 1 && subjects[0]) || b.list(node, subjects);
  const cases = partsOf(node.childForFieldName('body'));
  return [
    b.assign(node, b.variable(node, SUBJECT), subject),
    ...cases.reduceRight<Statement[]>((otherwise, clause) => lowerCase(b, clause, otherwise), []),
  ];
}
