// Signs the bytes that came in, in Flask, FastAPI, Django and Lambda.
import {
  decline,
  NOT_AT_HAND,
  replace,
  type Cause,
  type FileEdit,
  type Repair,
} from '../repair.js';
import type { Layout } from '../layout.js';
import { findSignedBody, type SignedBody } from '../signed-body.js';
import { readingAnew, type Serialiser } from '../serialiser.js';
import type { TreeNode } from '../tree.js';
import {
  openBodies,
  parsedPartOf,
  requestBeside,
  settled,
  type PythonBodies,
} from './body-syntax.js';
import { callOf, functionAround, isAsync, valueOf } from './nodes.js';
import { requestAt } from './request.js';

type Signed = SignedBody<TreeNode, PythonBodies>;

interface Raw {
  code: string;
  type: 'bytes' | 'str';
}

/** After one of these, Flask and Django no longer have the bytes, unless they were asked for first. */
const USES_UP_BODY = /^(?:data|form|POST)$/;
const GIVES_TEXT = /(?:\.decode\([^()]*\)|as_text=True\)|\[.body.\]|\.get\(.body.[^()]*\))$/;
const DECODES = /\.decode\([^()]*\)$/;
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
  if (wanted === 'bytes' && DECODES.test(code)) return code.replace(DECODES, '');
  const operand = code.startsWith('await ') ? `(${code})` : code;
  return `${operand}.${wanted === 'bytes' ? 'encode' : 'decode'}()`;
}

function typeOfText(node: TreeNode): Raw['type'] {
  const { text } = valueOf(node) ?? node;
  if (GIVES_TEXT.test(text)) return 'str';
  return GIVES_BYTES.test(text) ? 'bytes' : decline(NOT_AT_HAND);
}

function readerOf(framework: string, request: string, place: TreeNode): Raw {
  const code = READERS[framework]?.(request) ?? decline(NOT_AT_HAND);
  if (code.startsWith('await ') && !isAsync(functionAround(place))) decline(NOT_AT_HAND);
  return { code, type: 'bytes' };
}

function rawOf(framework: string, source: TreeNode): Raw {
  const inner = settled(source);
  const request = requestBeside(inner) ?? parsedPartOf(inner)?.request.text;
  if (!request) {
    const text = callOf(inner)?.args[0] ?? decline(NOT_AT_HAND);
    return { code: text.text, type: typeOfText(text) };
  }
  return readerOf(framework, request, source);
}

/** The first statement that uses the body up before `use`, other than what is being replaced. */
function firstToUseUp(
  use: TreeNode,
  request: string | undefined,
  except: TreeNode | undefined,
): TreeNode | undefined {
  const replaced = except?.all('attribute') ?? [];
  const usesUp = (node: TreeNode): boolean => {
    const found = parsedPartOf(node);
    if (!found || node.start > use.start || replaced.includes(node)) return false;
    return found.request.text === request && USES_UP_BODY.test(found.part);
  };
  const statements = functionAround(use)?.get('body')?.children;
  return statements?.find((statement) => statement.all('attribute').some(usesUp));
}

/** Puts the raw body in the place of `target`, and reads it above `earlier` if that is given. */
function signRaw(
  layout: Layout,
  { target, type }: Pick<Signed, 'target' | 'type'>,
  raw: Raw,
  earlier?: TreeNode,
): FileEdit[] {
  if (!earlier) return [layout.replaceExpression(target, converted(raw, type))];
  const name = layout.freshName('raw_body');
  const read = layout.insertAbove(earlier, [`${name} = ${raw.code}`]);
  return [read, ...signRaw(layout, { target, type }, { ...raw, code: name })];
}

function fromSource(framework: string, signed: Signed): FileEdit[] {
  const { syntax, source, use, isOnlyUse } = signed;
  const { layout } = syntax;
  const raw = rawOf(framework, source);
  const request = parsedPartOf(settled(source))?.request.text;
  const earlier = firstToUseUp(use, request, source === use || isOnlyUse ? source : undefined);
  if (earlier || !isOnlyUse) return signRaw(layout, signed, raw, earlier);
  const read = replace(layout.file, source, raw.code);
  return [read, ...signRaw(layout, signed, { ...raw, code: use.text })];
}

function fromRequest(
  cause: Cause,
  { syntax, call }: Serialiser<TreeNode, PythonBodies>,
): FileEdit[] | undefined {
  const request = requestAt(cause, syntax, call);
  if (!request) return undefined;
  const raw = readerOf(cause.verdict.framework, request.code, call);
  const place = { target: call, type: syntax.rawTypeFor(call) };
  const earlier = firstToUseUp(call, request.code, call);
  return [...request.edits, ...signRaw(syntax.layout, place, raw, earlier)];
}

export async function repairRawBody(cause: Cause): Promise<Repair> {
  const edits = await findSignedBody<TreeNode, PythonBodies>(cause, openBodies)
    .then((signed) => [...signed.helperEdits, ...fromSource(cause.verdict.framework, signed)])
    .catch(readingAnew<TreeNode, PythonBodies>(cause, openBodies, (at) => fromRequest(cause, at)));
  return { safety: 'safe', edits };
}
