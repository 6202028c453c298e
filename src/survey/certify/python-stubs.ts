import type { SyntaxNode } from '../../syntax/tree-sitter.js';
import {
  basesOf,
  definitionsIn,
  isDocstring,
  isFunction,
  isPublic,
  lineOf,
  methodsOf,
  statementsOf,
  type Definition,
} from '../recon/python/nodes.js';
import { NOT_IMPLEMENTED, TODO, type FileStubs, type StubKind } from './stub.js';

/** Under these, an empty body is the finished form. `group` and `callback` are Click's and Typer's. */
const NEEDS_NO_BODY = /(?:^|\.)(?:abstract\w+|overload|group|callback)$/;

function stubKind({ node, decorators }: Definition): StubKind | undefined {
  if (!isFunction(node) || decorators.some((name) => NEEDS_NO_BODY.test(name))) return undefined;
  const [only, second] = statementsOf(node).filter((statement) => !isDocstring(statement));
  if (second) return undefined;
  if (only?.type === 'raise_statement') {
    return NOT_IMPLEMENTED.test(only.text) ? 'not_implemented' : undefined;
  }
  if (only?.type === 'pass_statement') return 'pass';
  const isEmpty = !only || only.text === '...';
  const body = node.text.slice(node.text.indexOf(':'));
  return isEmpty && TODO.test(body) ? 'todo' : undefined;
}

function withPublicMethods(owner: Definition): Definition[] {
  if (basesOf(owner.node).includes('Protocol')) return [];
  const methods = methodsOf(owner.node).filter(isPublic);
  return [owner, ...methods.map((method) => ({ ...method, name: `${owner.name}.${method.name}` }))];
}

export function pythonStubs(root: SyntaxNode): FileStubs {
  const definitions = definitionsIn(root);
  const candidates = definitions.filter(isPublic).flatMap(withPublicMethods);
  return {
    stubs: candidates.flatMap((candidate) => {
      const kind = stubKind(candidate);
      return kind ? [{ line: lineOf(candidate.node), qualname: candidate.name, kind }] : [];
    }),
    overrides: definitions.flatMap(({ node }) =>
      basesOf(node).flatMap((base) => methodsOf(node).map(({ name }) => `${base}.${name}`)),
    ),
  };
}
