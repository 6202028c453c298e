// Keeps the signed bytes from an Express body parser. A handler that can take bytes gets them as
// `req.body`. Where the parsed body is needed too, the parser keeps a copy.
import { keyOf } from '../../../syntax/javascript/nodes.js';
import { decline, insert, NOT_AT_HAND, replace, sourceAt, unlessDeclined } from '../repair.js';
import type { Cause, FileEdit, Repair } from '../repair.js';
import { settled } from './body-syntax.js';
import { applicationOf, deliverBytes, hasRawParser, isParser, routeOf } from './express-parsers.js';
import type { Parser, Route } from './express-parsers.js';
import { requestUses, takesBytes, type RequestUses } from './request-uses.js';
import { bare, isCallOf, openScript, type Script } from './script.js';
import { findSigned, signInstead, type Signed } from './signed.js';

const PARSER = /^(?:json|urlencoded)$/;
const KEEPS_BYTES = /\bverify\b[^]*\brawBody\b/;
const NO_PARSER = 'the body parser cannot be found or changed';

interface Handler extends RequestUses {
  route: Route;
}

async function handlerOf({ project, verdict }: Cause): Promise<Handler> {
  const script = await openScript(await sourceAt(project, verdict.at.path));
  const node = script.functionAt(verdict.at) ?? decline(NO_PARSER);
  const [request] = node.params;
  const uses = request ? requestUses(script, request) : { bodies: [], escapes: false };
  return { ...uses, route: routeOf(script, node, verdict.route) };
}

/** Whether the handler was written for bytes, or has no use for the body beyond the check. */
function suitsBytes({ bodies, escapes, route }: Handler, signed: Signed): boolean {
  const { source, use, isOnlyUse, isSerialised } = signed;
  if (bodies.some((body) => takesBytes(route.script, body))) return true;
  const isOnlySigned = source === use || isOnlyUse;
  if (!bodies.every((body) => isOnlySigned && body.start === settled(source).start)) return false;
  if (hasRawParser(route) && !isSerialised) return true;
  const middleware = route.call?.arguments.slice(1, -1) ?? [];
  return bodies.length > 0 && !escapes && middleware.every(isParser);
}

function signBytes(signed: Signed): FileEdit[] {
  const bytes = signed.syntax.script.textOf(signed.use);
  return signInstead(signed, signed.isSerialised ? `String(${bytes})` : bytes);
}

/** The route's parser gives bytes, and they are serialised. On a router, another may run first. */
export async function stopSerialising(cause: Cause, signed: Signed): Promise<FileEdit[]> {
  const { route } = await handlerOf(cause);
  const isCertain = route.call && hasRawParser(route) && applicationOf(route.script, route.call);
  return isCertain ? signBytes(signed) : decline(NOT_AT_HAND);
}

/** Has the parser keep the bytes as `req.rawBody`, which changes nothing for other routes. */
function keepBytes({ script, call }: Parser): FileEdit[] {
  const keep = script.isTyped
    ? 'void Object.assign(req, { rawBody: bytes })'
    : `{ ${script.statement('req.rawBody = bytes')} }`;
  const verify = `verify: (req, _res, bytes) => ${keep}`;
  const [given] = call.arguments;
  if (!given) return [insert(script.file, call.end - 1, `{ ${verify} }`)];
  const options = bare(script.valueOf(given) ?? given);
  if (options.type !== 'ObjectExpression') decline(NO_PARSER);
  if (KEEPS_BYTES.test(script.layout.codeOf(options))) return [];
  const isOpen = options.properties.every(
    (node) => node.type === 'Property' && keyOf(node.key) !== 'verify',
  );
  if (!isOpen) decline(NO_PARSER);
  if (options !== given)
    return [replace(script.file, given, `{ ...${script.textOf(given)}, ${verify} }`)];
  const last = options.properties.at(-1);
  return [
    last
      ? insert(script.file, last.end, `, ${verify}`)
      : replace(script.file, options, `{ ${verify} }`),
  ];
}

/** The parsers that the file mounts. */
function parsersIn(script: Script): Parser[] {
  return script.nodes
    .filter((node) => isCallOf(node, PARSER))
    .filter((node) => isCallOf(script.parentOf(node), /^(?:use|post)$/))
    .map((call) => ({ script, call }));
}

/** Slack sends forms as well as JSON, so that either parser may get the body. */
function parsersFor({ verdict }: Cause, first: Parser): Parser[] {
  const others = verdict.provider.id === 'slack' ? parsersIn(first.script) : [];
  return [first, ...others.filter(({ call }) => call !== first.call)];
}

export function signKeptBytes(signed: Signed): FileEdit[] {
  const { syntax } = signed;
  const { script } = syntax;
  const request = script.textOf(syntax.holderOf(settled(signed.source)) ?? decline(NO_PARSER));
  const typed = script.isTyped
    ? `(${request} as typeof ${request} & { rawBody?: Buffer })`
    : request;
  // A request without a body is not parsed, and must still be refused without a crash.
  const bytes = `${typed}.rawBody${signed.isSerialised ? '?.toString()' : ''}`;
  return signInstead(signed, `${bytes} ?? ${script.quoted('')}`);
}

async function parserOf({ project, verdict, fault }: Cause): Promise<Parser | undefined> {
  const at = fault.body?.cause?.at;
  const script = await openScript(await sourceAt(project, (at ?? verdict.at).path));
  const call = at ? script.around(at) : undefined;
  if (call && !isCallOf(call, PARSER)) decline(NO_PARSER);
  return call && { script, call };
}

/** The handler reads a `req.rawBody` that nothing has kept. */
async function keepForHandler({ project, verdict }: Cause): Promise<FileEdit[]> {
  const script = await openScript(await sourceAt(project, verdict.at.path));
  const parsers = parsersIn(script);
  if (parsers.length === 0 || !/\.rawBody\b/.test(script.file.text)) decline(NO_PARSER);
  return parsers.flatMap(keepBytes);
}

export async function repairParser(cause: Cause): Promise<Repair> {
  const parser = await parserOf(cause);
  const signed = await (parser ? findSigned(cause) : findSigned(cause).catch(unlessDeclined));
  if (!signed) return { safety: 'unsafe', edits: await keepForHandler(cause) };
  const handler = await handlerOf(cause);
  const isKept = parser && KEEPS_BYTES.test(parser.script.textOf(parser.call));
  const delivery =
    !isKept && suitsBytes(handler, signed) ? deliverBytes(handler.route, parser) : undefined;
  if (delivery) return { safety: 'unsafe', edits: [...delivery, ...signBytes(signed)] };
  const needsBytes = handler.bodies.some((body) => takesBytes(handler.route.script, body));
  if (!parser || needsBytes) decline(NO_PARSER);
  const keeping = parsersFor(cause, parser).flatMap(keepBytes);
  const safety = keeping.length > 0 ? 'unsafe' : 'safe';
  return { safety, edits: [...keeping, ...signKeptBytes(signed)] };
}
