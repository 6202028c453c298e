// Whether a handler can import Node's own modules.
import { isBuiltin } from 'node:module';
import { foldersAbove, joinPaths } from '../../../model/paths.js';
import { keyOf, stringOf } from '../../../syntax/javascript/nodes.js';
import { sourceAt, type Cause } from '../repair.js';
import { importsOf } from './imports.js';
import { openScript, type Script } from './script.js';

const NODE_ONLY = /^(?:express|fastify|koa|nestjs|firebase|lambda|node-http)$/;
const WEB_ONLY = /^(?:cloudflare|deno)/;
const WEB_CONFIGS = ['wrangler.toml', 'wrangler.json', 'wrangler.jsonc', 'deno.json', 'deno.jsonc'];
/** Deno's global, and the bindings that Hono gets from a Worker. */
const WEB_GLOBALS = /\bDeno\.|\bc\.env\b/;

const importsNode = (script: Script): boolean =>
  importsOf(script).some(({ specifier }) => isBuiltin(specifier));

/** `export const runtime = 'edge'`, or the same in `config`. */
function asksForEdge({ nodes }: Script): boolean {
  return nodes.some((node) => {
    if (node.type !== 'VariableDeclarator' && node.type !== 'Property') return false;
    const [name, value] = node.type === 'Property' ? [node.key, node.value] : [node.id, node.init];
    return keyOf(name) === 'runtime' && !!value && /edge/.test(stringOf(value) ?? '');
  });
}

export async function hasNodeModules(
  { project, verdict, fault }: Cause,
  script: Script,
): Promise<boolean> {
  const open = async (path: string): Promise<Script> => openScript(await sourceAt(project, path));
  const handler = await open(verdict.at.path);
  const digest = fault.verification?.digest?.at;
  const scripts = [script, handler, ...(digest ? [await open(digest.path)] : [])];
  if (scripts.some(importsNode)) return true;
  if (asksForEdge(handler) || WEB_ONLY.test(verdict.framework)) return false;
  if (NODE_ONLY.test(verdict.framework)) return true;
  const hasWebConfig = foldersAbove(verdict.at.path).some((folder) =>
    WEB_CONFIGS.some((name) => project.has(joinPaths(folder, name))),
  );
  // Code that hashes with Web Crypto is usually written so because it must run without Node.
  const usesWebCrypto = digest && scripts.some(({ file }) => /\bsubtle\b/.test(file.text));
  return !hasWebConfig && !usesWebCrypto && !WEB_GLOBALS.test(handler.file.text);
}
