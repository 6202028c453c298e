// The second way to the raw body. The analysis knows that the whole body is serialised, however it
// got there, so a function that has the request can read the bytes anew.
import { GENERIC } from '../../checks/webhooks/catalog/index.js';
import { Declined, NOT_AT_HAND, NOT_FOLLOWED, sourceAt } from './repair.js';
import type { Cause, FileEdit, Range } from './repair.js';
import type { BodySyntax, Open } from './signed-body.js';

export interface Serialiser<Node, Syntax> {
  syntax: Syntax;
  call: Node;
}

/** Whether the function is the handler, whose callers are the framework's. */
export function isHandler({ verdict }: Cause, path: string, definition: Range): boolean {
  return verdict.at.path === path && verdict.at.end === definition.end;
}

/** For `catch`. A sender that is not known may sign a form of the body that is made on the way. */
export function readingAnew<Node extends Range, Syntax extends BodySyntax<Node>>(
  { project, verdict, fault: { body } }: Cause,
  open: Open<Syntax>,
  editsFor: (serialiser: Serialiser<Node, Syntax>) => FileEdit[] | undefined,
): (error: unknown) => Promise<FileEdit[]> {
  return async (error) => {
    const isLost = error instanceof Declined && [NOT_FOLLOWED, NOT_AT_HAND].includes(error.message);
    const at = body?.part === 'reserialised' ? body.at : undefined;
    if (!isLost || !at || verdict.provider === GENERIC) throw error;
    const syntax = await open(await sourceAt(project, at.path));
    const call = syntax.serialiserAt(at)?.call;
    const edits = call && editsFor({ syntax, call });
    if (!edits) throw error;
    return edits;
  };
}
