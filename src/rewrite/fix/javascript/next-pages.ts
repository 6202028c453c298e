// A Next.js API page gets the raw body only with its parser off, and must then parse by itself.
import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { contains, decline, insert, replace, sourceAt } from '../repair.js';
import type { Cause, FileEdit, Repair } from '../repair.js';
import { makeAsync } from './await.js';
import { settled } from './body-syntax.js';
import { accessTo, isEsModule } from './imports.js';
import { requestUses, takesBytes } from './request-uses.js';
import { openScript, type Script } from './script.js';
import { findSigned, signInstead, type Signed } from './signed.js';

const API_CONFIG = 'api: { bodyParser: false }';

function turnParserOff(script: Script, handler: SyntaxNode): FileEdit[] {
  const { layout, program } = script;
  const place = program.body.find(({ end }) => end > handler.start) ?? handler;
  const config = script.references.declarationOf('config', place);
  if (!config) {
    if (!isEsModule(script)) decline('the page is no ES module, so it cannot export `config`');
    return [
      layout.insertDefinition(place, [script.statement(`export const config = { ${API_CONFIG} }`)]),
    ];
  }
  const value = script.valueOf(config);
  const code = value ? layout.codeOf(value) : '';
  if (/\bbodyParser:\s*false\b/.test(code)) return [];
  const last = value?.type === 'ObjectExpression' ? value.properties.at(-1) : undefined;
  if (!last || /\bapi\b/.test(code)) decline('the page has a `config` of its own');
  return [insert(script.file, last.end, `, ${API_CONFIG}`)];
}

/** Keeps the other readers of `req.body` working, now that Next.js no longer parses it. */
function parseForOthers(
  { verdict }: Cause,
  signed: Signed,
  request: SyntaxNode,
  name: string,
): { lines: string[]; edits: FileEdit[] } {
  const { script } = signed.syntax;
  const { bodies, escapes } = requestUses(
    script,
    request,
    signed.isOnlyUse ? signed.source : signed.target,
  );
  const asBytes = bodies.filter((body) => takesBytes(script, body));
  const edits = asBytes.map((body) => replace(script.file, body, name));
  if (!escapes && asBytes.length === bodies.length) return { lines: [], edits };
  if (verdict.provider.id === 'slack')
    decline('the body may be a form, which the page would have to parse');
  const parse = `${script.textOf(request)}.body = JSON.parse(${name} || ${script.quoted('{}')})`;
  return { lines: [parse], edits };
}

function readStream(cause: Cause, signed: Signed): FileEdit[] {
  const { syntax, source, use, isOnlyUse } = signed;
  const { script, layout } = syntax;
  const { at } = cause.verdict;
  const handler = script.file.path === at.path ? script.functionAt(at) : undefined;
  const request = syntax.holderOf(settled(source));
  const [first] = handler?.body.type === 'BlockStatement' ? handler.body.body : [];
  if (!handler || !request || !first || !contains(handler, source))
    decline('the body is read outside the handler');

  const name = layout.freshName('rawBody');
  const reader = accessTo(script, 'node:stream/consumers', 'text', first);
  const others = parseForOthers(cause, signed, request, name);
  const lines = [
    `const ${name} = await ${reader.code}(${script.textOf(request)})`,
    ...others.lines,
  ];
  const signing = isOnlyUse
    ? [replace(script.file, source, name), ...signInstead(signed, script.textOf(use))]
    : signInstead(signed, name);
  return [
    ...reader.edits,
    ...turnParserOff(script, handler),
    ...makeAsync(script, handler),
    layout.insertAbove(
      first,
      lines.map((line) => script.statement(line)),
    ),
    ...signing,
    ...others.edits,
  ];
}

/** The handler reads the stream already, and finds it empty. */
async function freeStream({ project, verdict }: Cause): Promise<FileEdit[] | undefined> {
  const script = await openScript(await sourceAt(project, verdict.at.path));
  const handler = script.functionAt(verdict.at);
  const request = handler?.params[0];
  if (!request || requestUses(script, request).bodies.length > 0) return undefined;
  return turnParserOff(script, handler);
}

export async function repairNextPage(cause: Cause): Promise<Repair> {
  const freed = cause.fault.body?.part === 'absent' ? await freeStream(cause) : undefined;
  return { safety: 'unsafe', edits: freed ?? readStream(cause, await findSigned(cause)) };
}
