// Signs the bytes that came in, where the framework has them at hand.
import type { CallExpression } from 'acorn';
import { MARKER, ROOT } from '../../../checks/webhooks/candidates.js';
import { foldersAbove, joinPaths } from '../../../model/paths.js';
import type { Span } from '../../../syntax/flow/form.js';
import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { contains, decline, insert, NOT_AT_HAND, replace, sourceAt } from '../repair.js';
import type { Cause, FileEdit, Repair } from '../repair.js';
import { readingAnew } from '../serialiser.js';
import { openBodies, settled, type ScriptBodies } from './body-syntax.js';
import { repairParser, signKeptBytes, stopSerialising } from './express.js';
import { readTextFirst } from './fetch-text.js';
import { accessTo, importsOf } from './imports.js';
import { repairNextPage } from './next-pages.js';
import { meansSameAt } from './scopes.js';
import { isCallOf, openScript, propertyOf, receiverOf, type Script } from './script.js';
import { findSigned, signInstead, type Signed } from './signed.js';

const KOA_BODY_PARSER = /koa[-/]bodyparser/;

/** Whether the node is evaluated whenever its statement is. */
function isUnconditional(script: Script, node: SyntaxNode, statement: SyntaxNode): boolean {
  const parent = script.parentOf(node);
  if (node === statement || !parent) return true;
  const isPlain = /^(?:Await|TS|Variable|Assignment|Call|ExpressionStatement)/.test(parent.type);
  return isPlain && isUnconditional(script, parent, statement);
}

/** A variable for the raw body, to be declared or assigned just before the body is parsed. */
function keepRawBody(
  { syntax: { script, layout }, source, target }: Signed,
  read: string,
): { name: string; edits: FileEdit[] } {
  const name = layout.freshName('rawBody');
  const statement = script.statementAround(source);
  if (!statement || !isUnconditional(script, source, statement)) decline(NOT_AT_HAND);
  const declare = (place: SyntaxNode, code: string): FileEdit =>
    layout.insertAbove(place, [script.statement(code)]);
  const block = script.parentOf(statement);
  if (block && contains(block, target))
    return { name, edits: [declare(statement, `const ${name} = ${read}`)] };
  // The body is parsed in a `try`, and signed after it.
  const outer = block && script.parentOf(block);
  const scope = outer && script.parentOf(outer);
  if (outer?.type !== 'TryStatement' || !scope || !contains(scope, target)) decline(NOT_AT_HAND);
  const variable = declare(outer, `let ${name} = ${script.quoted('')}`);
  return { name, edits: [variable, declare(statement, `${name} = ${read}`)] };
}

/** A Fetch body can be read only once, so its text is read and the JSON is parsed from that. */
function fromFetch(signed: Signed, call: CallExpression): FileEdit[] {
  const {
    syntax: { script },
    source,
    use,
    isOnlyUse,
  } = signed;
  const awaited = script.parentOf(call);
  if (awaited?.type !== 'AwaitExpression') decline(NOT_AT_HAND);
  const read = `await ${script.textOf(call.callee).replace(/json$/, 'text')}()`;
  if (source === use) return signInstead(signed, read);
  if (isOnlyUse)
    return [replace(script.file, source, read), ...signInstead(signed, script.textOf(use))];
  const { name, edits } = keepRawBody(signed, read);
  // `JSON.parse` takes no type argument.
  const type = /^<(.+)>\(\)$/s.exec(script.textOf({ start: call.callee.end, end: call.end }))?.[1];
  const parsed = type ? `(JSON.parse(${name}) as ${type})` : `JSON.parse(${name})`;
  return [...edits, replace(script.file, awaited, parsed), ...signInstead(signed, name)];
}

/** The text that was parsed: named a second time if that gives the same, and else kept. */
function fromParse(signed: Signed, call: CallExpression): FileEdit[] {
  const {
    syntax: { script },
    source,
    use,
  } = signed;
  const text = call.arguments[0] ?? decline(NOT_AT_HAND);
  const code = script.textOf(text);
  const isRepeatable = !/\bawait\b/.test(code) && meansSameAt(script, text, use);
  if (source === use || isRepeatable) return signInstead(signed, code);
  const { name, edits } = keepRawBody(signed, code);
  return [...edits, replace(script.file, text, name), ...signInstead(signed, name)];
}

/** h3 keeps the bytes, and Nuxt imports its functions by itself. */
function fromH3(signed: Signed, call: CallExpression): FileEdit[] {
  const { script } = signed.syntax;
  const event = call.arguments[0] ?? decline(NOT_AT_HAND);
  if (!script.functionAround(signed.target)?.async) decline(NOT_AT_HAND);
  const from = importsOf(script).find(({ names }) =>
    names.some(({ local }) => local === 'readBody'),
  );
  const { code, edits } = from
    ? accessTo(script, from.specifier, 'readRawBody', call)
    : { code: 'readRawBody', edits: [] };
  const read = `(await ${code}(${script.textOf(event)})) ?? ${script.quoted('')}`;
  return [...edits, ...signInstead(signed, read)];
}

/** The body is asked for after `json()` has used it up, so that call gets a copy. */
async function cloneForFirstRead({ project }: Cause, at: Span): Promise<FileEdit[]> {
  const script = await openScript(await sourceAt(project, at.path));
  const call = script.around(at);
  const request = isCallOf(call, /^(?:json|formData|text)$/) ? receiverOf(call) : undefined;
  return [insert(script.file, (request ?? decline(NOT_AT_HAND)).end, '.clone()')];
}

function fromCall(signed: Signed): FileEdit[] | undefined {
  const source = settled(signed.source);
  if (source.type !== 'CallExpression') return undefined;
  if (signed.syntax.script.textOf(source.callee) === 'JSON.parse') return fromParse(signed, source);
  if (propertyOf(source.callee) === 'json') return fromFetch(signed, source);
  return isCallOf(source, /^readBody$/) ? fromH3(signed, source) : decline(NOT_AT_HAND);
}

function fromField(signed: Signed): FileEdit[] {
  const { syntax } = signed;
  const request = syntax.holderOf(settled(signed.source)) ?? decline(NOT_AT_HAND);
  return signInstead(signed, `${syntax.script.textOf(request)}.rawBody`);
}

/** Firebase always keeps the bytes beside the parsed body, and so does one of Koa's parsers. */
async function keepsRawBody({ project, verdict }: Cause): Promise<boolean> {
  if (verdict.framework !== 'koa') return verdict.framework === 'firebase';
  const manifests = foldersAbove(verdict.at.path).map((folder) =>
    joinPaths(folder, 'package.json'),
  );
  const files = await Promise.all(
    [verdict.at.path, ...manifests].map((path) => project.source(path)),
  );
  return files.some((file) => KOA_BODY_PARSER.test(file?.text ?? ''));
}

/** Whether every Nest application of the project is created with `rawBody: true`. */
async function asksForRawBody({ project }: Cause): Promise<boolean> {
  const answers: boolean[] = [];
  for (const path of await project.filesMarked(MARKER, ROOT)) {
    const text = (await project.source(path))?.text ?? '';
    if (text.includes('NestFactory.')) answers.push(/^[^/\n]*\brawBody:\s*true/m.test(text));
  }
  return answers.length > 0 && answers.every(Boolean);
}

const safely = (edits: FileEdit[]): Repair => ({ safety: 'safe', edits });

async function fromSource(cause: Cause): Promise<Repair> {
  const { framework } = cause.verdict;
  const signed = await findSigned(cause);
  const edits = fromCall(signed);
  if (edits) return safely(edits);
  if (framework === 'nextjs-pages') return repairNextPage(cause);
  if (framework === 'express' && cause.fault.body?.part === 'reserialised')
    return safely(await stopSerialising(cause, signed));
  if (framework === 'nestjs' && (await asksForRawBody(cause))) return safely(signKeptBytes(signed));
  return (await keepsRawBody(cause)) ? safely(fromField(signed)) : decline(NOT_AT_HAND);
}

export async function repairRawBody(cause: Cause): Promise<Repair> {
  const { framework } = cause.verdict;
  const { part, cause: loss } = cause.fault.body ?? {};
  if (framework === 'express' && part === 'absent') return repairParser(cause);
  if (framework === 'nextjs-pages' && part === 'absent') return repairNextPage(cause);
  if (loss) return safely(await cloneForFirstRead(cause, loss.at));
  const readAnew = readingAnew<SyntaxNode, ScriptBodies>(cause, openBodies, (serialiser) =>
    readTextFirst(framework, serialiser),
  );
  return fromSource(cause).catch((error: unknown) => readAnew(error).then(safely));
}
