// The frameworks that give a route's handler one object, and the hooks that each runs first.
import { foldersAbove, joinPaths } from '../../../../../model/paths.js';
import {
  callLayer,
  passesUnread,
  requestPath,
  runMiddleware,
  type Layer,
} from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { external, object, type Instance, type Value } from '../../../engine/values.js';
import { fetchRequest, urlOf } from '../fetch.js';
import { withoutExtension } from '../files.js';
import { parametersOf } from '../paths.js';
import { setField } from '../streams.js';
import { h3Event } from './h3.js';
import { behindExpress, bytesLeftIn, layersIn } from './surroundings.js';

/** What SvelteKit, Astro, Remix and Cloudflare Pages give a handler. */
function requestEvent(run: Run, path: string, content?: Value): Instance {
  const fields = {
    request: fetchRequest(run, path, { content }),
    url: urlOf(requestPath(run, path)),
    params: parametersOf(path),
    env: external(undefined, 'env'),
  };
  return object(
    { ...fields, locals: object({}, { get: () => undefined }) },
    { role: 'request', get: () => undefined },
  );
}

export function svelteKitArguments(run: Run, path: string, folder: string): Value[] {
  const event = requestEvent(run, path);
  for (const layer of layersIn(run, [joinPaths(folder, 'hooks.server')], 'handle')) {
    runMiddleware(run, layer, (resolve) => [object({ event, resolve })]);
  }
  return [event];
}

export function astroArguments(run: Run, path: string, folder: string): Value[] {
  const context = requestEvent(run, path);
  const files = ['middleware', 'middleware/index'].map((name) => joinPaths(folder, name));
  for (const layer of layersIn(run, files, 'onRequest'))
    runMiddleware(run, layer, (next) => [context, next]);
  return [context];
}

export function nuxtArguments(run: Run, path: string, folder: string): Value[] {
  const event = h3Event(run, path);
  const place = joinPaths(folder, 'server/middleware');
  for (const file of run.ask(`under ${place}`, async (project) => project.filesUnder(place)) ??
    []) {
    const [layer] = layersIn(run, [withoutExtension(file)], 'default');
    if (layer && !passesUnread(run, layer)) callLayer(run, layer, [event]);
  }
  return [event];
}

export function remixArguments(run: Run, path: string, folder: string): Value[] {
  const outer = behindExpress(run, path, folder, 'createRequestHandler');
  const event = requestEvent(run, path, outer && bytesLeftIn(run, outer));
  for (const layer of layersIn(run, [withoutExtension(run.entry)], 'middleware'))
    runMiddleware(run, { ...layer, isShared: false }, (next) => [event, next]);
  return [event];
}

/** Each `_middleware` on the way down runs first, and then the rest of the file's own list. */
export function cloudflarePagesArguments(run: Run, path: string, folder: string): Value[] {
  const context = requestEvent(run, path);
  const exportsOf = (file: string): Layer[] =>
    ['onRequest', 'onRequestPost'].flatMap((name) => layersIn(run, [file], name));
  const around = foldersAbove(run.entry).filter((one) =>
    `${one}/`.startsWith(`${folder}functions/`),
  );
  const outer = around.toReversed().flatMap((one) =>
    exportsOf(`${one}/_middleware`).map((layer) => ({
      ...layer,
      isShared: one === around.at(-1),
    })),
  );
  const own = ['onRequest', 'onRequestPost']
    .flatMap((name) => layersIn(run, [withoutExtension(run.entry)], name).slice(0, -1))
    .map((layer) => ({ ...layer, isShared: false }));
  for (const layer of [...outer, ...own]) {
    runMiddleware(run, layer, (next) => {
      setField(run, context, 'next', next);
      return [context];
    });
  }
  return [context];
}
