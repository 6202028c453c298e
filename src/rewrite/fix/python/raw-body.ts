// Signs the bytes that came in, in Flask, FastAPI, Django and Lambda.
import {
  decline,
  NOT_AT_HAND,
  replace,
  type Cause,
  type FileEdit,
  type Repair,
} from '../repair.js';
import { findSignedBody, type SignedBody } from '../signed-body.js';
import type { TreeNode } from '../tree.js';
import {
  openBodies,
  parsedPartOf,
  requestBeside,
  settled,
  type PythonBodies,
} from './body-syntax.js';
import { callOf, functionAround, isAsync, valueOf } from './nodes.js';

type Signed = SignedBody<TreeNode, PythonBodies>;

interface Raw {
  code: string;
  type: 'bytes' | 'str';
}

/** After one of these, Flask and Django no longer have the bytes, unless they were asked for first. */
const USES_UP_BODY = /^(?:data|form|POST)$/;
const GIVES_TEXT = /(?:\.decode\([^()]*\)|as_text=True\)|\[.body.\]|\.get\(.body.[^()]*\))$/;
const GIVES_BYTES = /\.(?:body|data|body\(\)|get_data\(\))$/;

const READERS: Record<string, (request: string) => string> = {
  flask: (request) => `${request}.get_data()`,
  'cloud-functions': (request) => `${request}.get_data()`,
  fastapi: (request) => `await ${request}.body()`,
  django: (request) => `${request}.body`,
  'django-rest-framework': (request) => `${request}.body`,
};

function converted({ code, type }: Raw, wanted: string): string {
  if (type === wanted) return code;
  const operand = code.startsWith('await ') ? `(${code})` : code;
  return `${operand}.${wanted === 'bytes' ? 'encode' : 'decode'}()`;
}

function typeOfText(node: TreeNode): Raw['type'] {
  const { text } = valueOf(node) ?? node;
  if (GIVES_TEXT.test(text)) return 'str';
  return GIVES_BYTES.test(text) ? 'bytes' : decline(NOT_AT_HAND);
}

function rawOf(framework: string, source: TreeNode): Raw {
  const inner = settled(source);
  const request = requestBeside(inner) ?? parsedPartOf(inner)?.request.text;
  if (!request) {
    const text = callOf(inner)?.args[0] ?? decline(NOT_AT_HAND);
    return { code: text.text, type: typeOfText(text) };
  }
  const code = READERS[framework]?.(request) ?? decline(NOT_AT_HAND);
  if (code.startsWith('await ') && !isAsync(functionAround(source))) decline(NOT_AT_HAND);
  return { code, type: 'bytes' };
}

/** The first statement of the function that uses the body up, other than what is being replaced. */
function firstToUseUp({ source, use, isOnlyUse }: Signed): TreeNode | undefined {
  const request = parsedPartOf(settled(source))?.request.text;
  const replaced = source === use || isOnlyUse ? source.all('attribute') : [];
  const usesUp = (node: TreeNode): boolean => {
    const found = parsedPartOf(node);
    if (!found || node.start > use.start || replaced.includes(node)) return false;
    return found.request.text === request && USES_UP_BODY.test(found.part);
  };
  const statements = functionAround(source)?.get('body')?.children;
  return statements?.find((statement) => statement.all('attribute').some(usesUp));
}

function editsFor(framework: string, signed: Signed): FileEdit[] {
  const {
    syntax: { layout },
    source,
    target,
    use,
    type,
  } = signed;
  const raw = rawOf(framework, source);
  const sign = (code: string): FileEdit =>
    layout.replaceExpression(target, converted({ ...raw, code }, type));
  const earlier = firstToUseUp(signed);
  if (earlier) {
    const name = layout.freshName('raw_body');
    return [layout.insertAbove(earlier, [`${name} = ${raw.code}`]), sign(name)];
  }
  return signed.isOnlyUse
    ? [replace(layout.file, source, raw.code), sign(use.text)]
    : [sign(raw.code)];
}

export async function repairRawBody(cause: Cause): Promise<Repair> {
  const signed = await findSignedBody<TreeNode, PythonBodies>(cause, openBodies);
  return {
    safety: 'safe',
    edits: [...signed.helperEdits, ...editsFor(cause.verdict.framework, signed)],
  };
}
