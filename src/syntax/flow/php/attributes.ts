import type { SyntaxNode } from '../../tree-sitter.js';
import type { Argument, Expression } from '../form.js';
import { classReference } from './access.js';
import { childrenOf, field, type Builder } from './builder.js';
import { lowerArguments } from './calls.js';

const ANNOTATION = /@((?:\w+\\)*(?:Route|Post|IsGranted))\s*\(((?:"[^"]*"|[^")]){0,2000})\)/g;
const ANNOTATION_ARGUMENT = /(?:(\w+)\s*=\s*)?("[^"]*"|\{(?:"[^"]*"|[^"}])*\})/g;

function annotationArguments(b: Builder, comment: SyntaxNode, written: string): Argument[] {
  return [...written.matchAll(ANNOTATION_ARGUMENT)].map(([, name, value = '']) => {
    const texts = [...value.matchAll(/"([^"]*)"/g)].map(([, text]) => b.literal(comment, text));
    const items = texts.map((text) => ({ value: text }));
    const lone = value.startsWith('"') ? texts[0] : undefined;
    return { name, value: lone ?? { kind: 'list', at: b.span(comment), items } };
  });
}

/** The routing annotations in the doc comment before a class or a method. */
function lowerAnnotations(b: Builder, node: SyntaxNode): Expression[] {
  const comment = node.previousNamedSibling;
  if (comment?.type !== 'comment' || !comment.text.startsWith('/**')) return [];
  return [...comment.text.matchAll(ANNOTATION)].map(([, name = '', written = '']) => ({
    kind: 'call',
    at: b.span(comment),
    callee: b.name(comment, b.namespace.resolveClass(name)),
    args: annotationArguments(b, comment, written),
  }));
}

/** Attributes and annotations, each as a call of its class. */
export function lowerAttributes(b: Builder, node: SyntaxNode): Expression[] {
  const attributes = childrenOf(field(node, 'attributes')).flatMap(childrenOf);
  const calls = attributes.map((attribute): Expression => ({
    kind: 'call',
    at: b.span(attribute),
    callee: classReference(b, childrenOf(attribute)[0] ?? attribute),
    args: lowerArguments(b, field(attribute, 'parameters')),
  }));
  return [...calls, ...lowerAnnotations(b, node)];
}
