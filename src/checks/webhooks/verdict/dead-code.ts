// Code that no delivery runs, such as a forgotten check, still shows whose calls a route takes.
import type { Expression, Statement } from '../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../syntax/flow/walk.js';
import { PROVIDERS } from '../catalog/index.js';
import type { Provider } from '../catalog/provider.js';
import { formOf } from '../engine/modules.js';
import { headerName } from '../engine/requests.js';
import type { Probe } from './probe.js';

type FormNode = Expression | Statement;

const HEADER_GETTER = /^(?:get|header|getHeader|getHeaderLine)$/;
const CHECK_NAME = /verif|valid|signed|signature|hmac|check|authentic|genuine|from/i;

function keyReadBy(node: FormNode): Expression | undefined {
  if (node.kind === 'member') return node.key;
  const isGetter = node.kind === 'call' && HEADER_GETTER.test(nameIn(node.callee) ?? '');
  return isGetter ? node.args[0]?.value : undefined;
}

function headersReadIn(nodes: readonly FormNode[]): string[] {
  const written = new Set<object>(
    nodes.flatMap((node) => (node.kind === 'assign' ? node.target : [])),
  );
  return nodes
    .filter((node) => !written.has(node))
    .map(keyReadBy)
    .flatMap((key) => (key?.kind === 'literal' ? headerName(String(key.value)) : []));
}

/** The functions of a file that are named like a check, and that it never calls or passes on. */
function idleChecksIn({ run }: Probe, path: string): FormNode[] {
  const nodes = nodesIn(formOf(run, path)?.body ?? []);
  const uses = nodes.flatMap((node) =>
    node.kind === 'call' ? [node.callee, ...node.args.map(({ value }) => value)] : [],
  );
  const used = new Set(uses.map(nameIn));
  const isIdle = (name = ''): boolean => CHECK_NAME.test(name) && !used.has(name);
  return nodes.filter((node) => node.kind === 'function' && isIdle(node.definition.name));
}

/**
 * The handler's own text counts, and the rest of its file only if it is known to be a webhook. A
 * wrapper does not: one that many routes share may have a part for each.
 */
export function senderInDeadCode(probe: Probe, isWebhook: boolean): Provider | undefined {
  const { handler, route, trace } = probe;
  const isUnchecked = trace.works.length > 0 && trace.verifications.length === 0;
  if (!handler || !isUnchecked || route.dispatches || route.isUnrouted) return undefined;
  const code = [handler.body, ...(isWebhook ? idleChecksIn(probe, handler.at.path) : [])];
  const unread = headersReadIn(code.flatMap(nodesIn)).filter(
    (name) => !trace.signs.headers.has(name),
  );
  return PROVIDERS.find(({ signatureHeaders }) =>
    signatureHeaders?.some((name) => unread.includes(name)),
  );
}

/** A handshake by GET is on no path that a delivery takes, but is mostly in the same file. */
export function hasHandshakeIn({ run, handler }: Probe, { challenge }: Provider): boolean {
  if (!challenge || !handler) return false;
  const nodes = nodesIn(formOf(run, handler.at.path)?.body ?? []);
  return nodes.some((node) => node.kind === 'literal' && node.value === challenge);
}
