// Awaits a check that is a coroutine, which otherwise never runs.
import { callsLeadingTo } from '../call-chain.js';
import { decline, insert, sourceAt, type Cause, type FileEdit, type Repair } from '../repair.js';
import { openTree } from '../tree.js';
import { functionAround, isAsync } from './nodes.js';

const NEEDS_PARENTHESES = /^(?:attribute|subscript)$/;

export async function repairAwait(cause: Cause): Promise<Repair | undefined> {
  const edits: FileEdit[] = [];
  let isCoroutine = false;
  for (const { at, isAsync: callsAsync } of callsLeadingTo(cause)) {
    const file = await sourceAt(cause.project, at.path);
    const call = (await openTree('python', file)).root.around(at);
    const owner = functionAround(call);
    isCoroutine ||= callsAsync;
    if (!isCoroutine || call.type !== 'call' || call.parent?.type === 'await' || !owner) continue;
    if (!isAsync(owner)) {
      // The other frameworks run an async view only with further set-up.
      if (cause.verdict.framework !== 'fastapi' || owner.type === 'lambda')
        decline('its function cannot be async');
      edits.push(insert(file, owner.start, 'async '));
    }
    const isOperand = NEEDS_PARENTHESES.test(call.parent?.type ?? '');
    edits.push(insert(file, call.start, isOperand ? '(await ' : 'await '));
    if (isOperand) edits.push(insert(file, call.end, ')'));
  }
  return edits.length > 0 ? { safety: 'unsafe', edits } : undefined;
}
