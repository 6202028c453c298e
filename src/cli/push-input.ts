import { text } from 'node:stream/consumers';
import { parsePushLines, type Push } from '../gate/pushed-refs.js';
import { printNotice } from './output.js';

/** The pre-commit framework keeps stdin to itself, and names only the first ref with new commits. */
function frameworkPush(remote: string): Push {
  const { PRE_COMMIT_TO_REF, PRE_COMMIT_FROM_REF, PRE_COMMIT_LOCAL_BRANCH } = process.env;
  const local = PRE_COMMIT_TO_REF || PRE_COMMIT_LOCAL_BRANCH || 'HEAD';
  printNotice(
    'gatepost: pre-commit tells its hooks of only one pushed ref. To check them all, run `gatepost init`.',
  );
  return { remote, refs: [{ local, remote: PRE_COMMIT_FROM_REF || undefined }] };
}

/** What is being pushed. Run by hand on a terminal, that is HEAD. */
export async function readPush(remote = 'origin'): Promise<Push> {
  const { PRE_COMMIT_REMOTE_NAME } = process.env;
  if (PRE_COMMIT_REMOTE_NAME) return frameworkPush(PRE_COMMIT_REMOTE_NAME);
  if (process.stdin.isTTY) return { remote, refs: [{ local: 'HEAD', remote: undefined }] };
  return { remote, refs: parsePushLines(await text(process.stdin)) };
}
