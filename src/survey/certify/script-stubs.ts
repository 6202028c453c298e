import type { AnyNode } from 'acorn';
import { isFunction } from '../../syntax/javascript/nodes.js';
import type { Script } from '../../syntax/javascript/parse.js';
import { walk } from '../../syntax/javascript/walk.js';
import type { SourceFile } from '../../syntax/source-file.js';
import { definitionsOf, propertiesOf, type Definition } from '../recon/javascript/definitions.js';
import { chainOf, isClass, keyName, unwrap } from '../recon/javascript/nodes.js';
import { NOT_IMPLEMENTED, TODO, type FileStubs, type StubKind } from './stub.js';

function publicMembers(value: AnyNode): Definition[] {
  if (!isClass(value)) return propertiesOf(value);
  return value.body.body.flatMap((member) => {
    if (member.type === 'StaticBlock' || !member.value) return [];
    if ('accessibility' in member && member.accessibility !== 'public') return [];
    return [{ name: keyName(member.key) ?? '', value: unwrap(member.value), start: member.start }];
  });
}

function stubKind(value: AnyNode, text: string): StubKind | undefined {
  if (!isFunction(value) || value.body?.type !== 'BlockStatement') return undefined;
  const [first, second] = value.body.body;
  if (!first) return TODO.test(text.slice(value.body.start, value.body.end)) ? 'todo' : undefined;
  const onlyThrows = !second && first.type === 'ThrowStatement';
  const thrown = text.slice(first.start, first.end);
  return onlyThrows && NOT_IMPLEMENTED.test(thrown) ? 'not_implemented' : undefined;
}

/** JavaScript has no `abstract`, so the comment before a method says it. */
function isMarkedAbstract(start: number, text: string, { comments }: Script): boolean {
  const comment = comments.findLast(({ end }) => end <= start);
  if (!comment || text.slice(comment.end, start).trim() !== '') return false;
  return /@(?:abstract|virtual)\b/.test(text.slice(comment.start, comment.end));
}

function overridesIn(program: AnyNode): string[] {
  const overrides: string[] = [];
  walk(program, (node) => {
    if (!isClass(node) || !node.superClass) return;
    const base = chainOf(node.superClass).at(-1);
    for (const { name } of publicMembers(node)) overrides.push(`${base}.${name}`);
  });
  return overrides;
}

export function scriptStubs({ text, lines }: SourceFile, script: Script): FileStubs {
  const candidates = definitionsOf(script.program).exported.flatMap((owner) => [
    owner,
    ...publicMembers(owner.value).map((member) => {
      return { ...member, name: `${owner.name}.${member.name}` };
    }),
  ]);
  const stubs = candidates.flatMap(({ name, value, start }) => {
    const kind = /(?:^|\.)[_#]/.test(name) ? undefined : stubKind(value, text);
    if (!kind || isMarkedAbstract(start, text, script)) return [];
    return [{ line: lines.locate(start).line, qualname: name, kind }];
  });
  return { stubs, overrides: overridesIn(script.program) };
}
