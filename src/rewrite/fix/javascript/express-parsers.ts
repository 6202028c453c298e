// Gets an Express route the bytes of the body in `req.body`, by moving or adding a parser.
import type { CallExpression } from 'acorn';
import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { contains, insert, replace, type Access, type FileEdit } from '../repair.js';
import { accessTo, importsOf } from './imports.js';
import { isCallOf, receiverOf, type Script } from './script.js';

const PLAIN_ROUTE = /^(?:\/[\w.-]+)+\/?$/;

/** A call such as `express.json()`. */
export interface Parser {
  script: Script;
  call: CallExpression;
}

export interface Route {
  /** The handler's file. */
  script: Script;
  path: string;
  /** The `post(…)` that is given the handler, if it is in that file. */
  call?: CallExpression;
}

export const isParser = (node: SyntaxNode): boolean => isCallOf(node, /^(?:raw|json|urlencoded)$/);

/** Without a `type`, a raw parser takes no JSON. */
export function hasRawParser({ call }: Route): boolean {
  return (
    call?.arguments.some((node) => isCallOf(node, /^(?:raw|text)$/) && node.arguments[0]) ?? false
  );
}

export function routeOf(script: Script, handler: SyntaxNode, path = ''): Route {
  const isHandler = (node: SyntaxNode): boolean => {
    const declaration = script.declarationOf(node);
    return contains((declaration && script.parentOf(declaration)) ?? node, handler);
  };
  const calls = script.nodes.filter((node) => isCallOf(node, /^(?:post|all)$/));
  return { script, path, call: calls.find((call) => call.arguments.some(isHandler)) };
}

/** The application that the method is called on, as opposed to a router. */
export function applicationOf(script: Script, call: CallExpression): SyntaxNode | undefined {
  const receiver = receiverOf(call);
  return receiver && isCallOf(script.valueOf(receiver), /^express$/) ? receiver : undefined;
}

function rawParser(script: Script, at: SyntaxNode): Access {
  const hasBodyParser = importsOf(script).some(({ specifier }) => specifier === 'body-parser');
  const { code, edits } = accessTo(script, hasBodyParser ? 'body-parser' : 'express', 'raw', at);
  return { code: `${code}({ type: ${script.quoted('*/*')} })`, edits };
}

function hasOwnLines({ layout }: Script, statement: SyntaxNode): boolean {
  const lines = layout.linesOf(statement);
  return (
    layout.codeOf(lines).trim() === layout.codeOf(statement) && /[\r\n]$/.test(layout.textOf(lines))
  );
}

/** Moves `app.use(parser)` below the route, if no other route would lose it. */
function moveBelow({ script, call }: Parser, route: CallExpression): FileEdit[] | undefined {
  const { layout, file } = script;
  const [from, to] = [call, route].map((node) => script.statementAround(node));
  const app = applicationOf(script, route);
  if (!from || !to || !app || script.parentOf(from) !== script.parentOf(to)) return undefined;
  const between = { start: from.end, end: to.start };
  if (script.usesOf(app).some((use) => contains(between, use))) return undefined;
  if (!hasOwnLines(script, from) || !hasOwnLines(script, to)) return undefined;
  const moved = layout.linesOf(from);
  return [replace(file, moved, ''), insert(file, layout.linesOf(to).end, layout.textOf(moved))];
}

/** Mounts a raw parser first, as a later parser passes over a body that has been read. */
function mountAbove({ script, call }: Parser, route: Route): FileEdit[] | undefined {
  const use = script.parentOf(call);
  const app = isCallOf(use, /^use$/) && applicationOf(script, use);
  const statement = script.statementAround(call);
  if (!app || !statement || !PLAIN_ROUTE.test(route.path)) return undefined;
  // `use` matches by prefix, so a route below this one would lose its JSON.
  const prefix = `${route.path.split('/').at(-1)}/`;
  if ([script, route.script].some(({ file }) => file.text.includes(prefix))) return undefined;
  const { code, edits } = rawParser(script, call);
  const line = `${script.textOf(app)}.use(${script.quoted(route.path)}, ${code})`;
  return [...edits, script.layout.insertAbove(statement, [script.statement(line)])];
}

/** Gives the route a raw parser, in the place of any that is of no use to it. */
function giveToRoute(script: Script, route: CallExpression): FileEdit[] {
  const { code, edits } = rawParser(script, route);
  const own = route.arguments.find(isParser);
  const first = route.arguments[1] ?? route.arguments[0] ?? route;
  return [
    ...edits,
    own ? replace(script.file, own, code) : insert(script.file, first.start, `${code}, `),
  ];
}

/** `parser` is the one that gets the body first. Undefined where none of the ways is open. */
export function deliverBytes(route: Route, parser: Parser | undefined): FileEdit[] | undefined {
  const { script, call } = route;
  if (!parser) return call && giveToRoute(script, call);
  if (!call || parser.script.file.path !== script.file.path) return mountAbove(parser, route);
  if (contains(call, parser.call)) return giveToRoute(script, call);
  return (hasRawParser(route) ? moveBelow(parser, call) : undefined) ?? mountAbove(parser, route);
}
