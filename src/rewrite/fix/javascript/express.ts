// Keeps the signed bytes from an Express body parser: by moving it, by putting a raw parser before
// it, or, where the handler needs the parsed body too, by having it keep a copy.
import type { CallExpression } from 'acorn';
import { keyOf, type SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { contains, decline, insert, replace, sourceAt, unlessDeclined } from '../repair.js';
import type { Cause, FileEdit, Repair } from '../repair.js';
import { settled } from './body-syntax.js';
import { accessTo, importsOf, type Access } from './imports.js';
import { requestUses, takesBytes } from './request-uses.js';
import { isCallOf, openScript, receiverOf, type Script } from './script.js';
import { findSigned, signInstead, type Signed } from './signed.js';

const PARSER = /^(?:json|urlencoded)$/;
const NO_PARSER = 'the body parser cannot be found or changed';
const PLAIN_ROUTE = /^(?:\/[\w.-]+)+\/?$/;

interface Parser {
  script: Script;
  call: CallExpression;
}

function rawParser(script: Script, at: SyntaxNode): Access {
  const hasBodyParser = importsOf(script).some(({ specifier }) => specifier === 'body-parser');
  const { code, edits } = accessTo(script, hasBodyParser ? 'body-parser' : 'express', 'raw', at);
  return { code: `${code}({ type: ${script.quoted('*/*')} })`, edits };
}

/** The `post(…)` that is given the handler, inline or by name. */
function registrationOf(script: Script, handler: SyntaxNode): CallExpression | undefined {
  const calls = script.nodes.filter((node) => isCallOf(node, /^(?:post|all)$/));
  return calls.find(({ arguments: given }) =>
    given.some((node) => {
      const declaration = script.declarationOf(node);
      return contains((declaration && script.parentOf(declaration)) ?? node, handler);
    }),
  );
}

/** Whether the handler is the only reader of `req.body`, and takes it for bytes or can be made to. */
function canTakeBytes(
  { verdict }: Cause,
  { syntax, target, source, use, isOnlyUse }: Signed,
): boolean {
  const { script } = syntax;
  const request = syntax.holderOf(settled(source));
  const isHandler =
    script.file.path === verdict.at.path &&
    script.functionAround(target) === script.functionAt(verdict.at);
  if (!request || !isHandler || (source !== use && !isOnlyUse)) return false;
  const { bodies, escapes } = requestUses(script, request, source);
  const [, ...layers] = registrationOf(script, target)?.arguments.slice(0, -1) ?? [];
  const hasMiddleware = layers.some((layer) => !isCallOf(layer, /^(?:raw|json|urlencoded)$/));
  return !escapes && !hasMiddleware && bodies.every((body) => takesBytes(script, body));
}

/** Moves `app.use(parser)` below the route, if the route has a raw parser and nothing lies between. */
function moveParser({ script, call }: Parser, route: CallExpression): FileEdit[] | undefined {
  const { layout, file } = script;
  const [from, to] = [call, route].map((node) => script.statementAround(node));
  const app = receiverOf(route);
  if (!from || !to || !app || script.parentOf(from) !== script.parentOf(to)) return undefined;
  const between = { start: from.end, end: to.start };
  const hasRoutesBetween = script.usesOf(app).some((use) => contains(between, use));
  const hasRawParser = route.arguments.some((node) => isCallOf(node, /^raw$/) && node.arguments[0]);
  const [moved, below] = [layout.linesOf(from), layout.linesOf(to)];
  const isAlone = (lines: typeof moved, node: SyntaxNode): boolean =>
    layout.codeOf(lines).trim() === layout.codeOf(node) && /[\r\n]$/.test(layout.textOf(lines));
  if (hasRoutesBetween || !hasRawParser || !isAlone(moved, from) || !isAlone(below, to))
    return undefined;
  if (app.type !== 'Identifier') return undefined;
  return [replace(file, moved, ''), insert(file, below.end, layout.textOf(moved))];
}

/** A parser passes over a request whose body has been read. */
function mountRawParser(
  { script, call }: Parser,
  route: string,
  handler: Script,
): FileEdit[] | undefined {
  const use = script.parentOf(call);
  const statement = script.statementAround(call);
  if (!isCallOf(use, /^use$/) || !statement || !PLAIN_ROUTE.test(route)) return undefined;
  const app = receiverOf(use);
  const made = app && script.valueOf(app);
  // `use` matches by prefix, and on a router the path would be relative to its mount.
  const hasRoutesBelow = [script, handler].some(({ file }) =>
    file.text.includes(`${route.split('/').at(-1)}/`),
  );
  if (!app || !isCallOf(made, /^express$/) || hasRoutesBelow) return undefined;
  const { code, edits } = rawParser(script, call);
  const line = `${script.textOf(app)}.use(${script.quoted(route)}, ${code})`;
  return [...edits, script.layout.insertAbove(statement, [script.statement(line)])];
}

/** Gives the route a raw parser, in the place of one that is of no use to it. */
function parseRouteAsBytes(script: Script, route: CallExpression): FileEdit[] {
  const { code, edits } = rawParser(script, route);
  const own = route.arguments.find((node) => isCallOf(node, /^(?:raw|json|urlencoded)$/));
  const handler = route.arguments.at(-1) ?? decline(NO_PARSER);
  const edit = own
    ? replace(script.file, own, code)
    : insert(script.file, handler.start, `${code}, `);
  return [...edits, edit];
}

function deliverBytes({ verdict }: Cause, signed: Signed, parser?: Parser): FileEdit[] | undefined {
  const { script } = signed.syntax;
  const route = registrationOf(script, signed.target);
  const isLocal = route && parser?.script.file.path === script.file.path;
  if (!parser || (isLocal && contains(route, parser.call)))
    return route && parseRouteAsBytes(script, route);
  const moved = isLocal ? moveParser({ script, call: parser.call }, route) : undefined;
  return moved ?? mountRawParser(parser, verdict.route ?? '', script);
}

/** Has the parser keep the bytes as `req.rawBody`, which changes nothing for other routes. */
function keepBytes({ script, call }: Parser): FileEdit {
  const keep = script.isTyped
    ? 'void Object.assign(req, { rawBody: bytes })'
    : `{ ${script.statement('req.rawBody = bytes')} }`;
  const verify = `verify: (req, _res, bytes) => ${keep}`;
  const [options] = call.arguments;
  if (!options) return insert(script.file, call.end - 1, `{ ${verify} }`);
  if (options.type !== 'ObjectExpression') decline(NO_PARSER);
  const isOpen = options.properties.every(
    (node) => node.type === 'Property' && keyOf(node.key) !== 'verify',
  );
  if (!isOpen) decline(NO_PARSER);
  const last = options.properties.at(-1);
  return last
    ? insert(script.file, last.end, `, ${verify}`)
    : replace(script.file, options, `{ ${verify} }`);
}

function signKeptBytes(signed: Signed): FileEdit[] {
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
  const calls = script.nodes
    .filter((node) => isCallOf(node, PARSER))
    .filter((node) => isCallOf(script.parentOf(node), /^(?:use|post)$/));
  if (calls.length === 0 || !/\.rawBody\b/.test(script.file.text)) decline(NO_PARSER);
  return calls.map((call) => keepBytes({ script, call }));
}

export async function repairParser(cause: Cause): Promise<Repair> {
  const parser = await parserOf(cause);
  const signed = await (parser ? findSigned(cause) : findSigned(cause).catch(unlessDeclined));
  if (!signed) return { safety: 'unsafe', edits: await keepForHandler(cause) };
  const delivery =
    canTakeBytes(cause, signed) || !parser ? deliverBytes(cause, signed, parser) : undefined;
  const { script } = signed.syntax;
  const bytes = script.textOf(signed.use);
  const edits = delivery
    ? [...delivery, ...signInstead(signed, signed.isSerialised ? `String(${bytes})` : bytes)]
    : [keepBytes(parser ?? decline(NO_PARSER)), ...signKeptBytes(signed)];
  return { safety: 'unsafe', edits };
}
