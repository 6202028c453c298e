// Frameworks in which a file's place in the tree makes it a route.
import { joinPaths, parentOf } from '../../../../../model/paths.js';
import type { Project } from '../../../../../syntax/project.js';
import { leave } from '../../../engine/control.js';
import { exportOf, formOf } from '../../../engine/modules.js';
import { callLayer, joinRoute, passesUnread } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import { list, type Value } from '../../../engine/values.js';
import { httpError, named } from '../built-ins.js';
import { withoutExtension } from '../files.js';
import {
  astroArguments,
  cloudflarePagesArguments,
  nuxtArguments,
  remixArguments,
  svelteKitArguments,
} from './request-events.js';
import { NEXT_PRIMITIVES, nextAppArguments, nextPagesArguments } from './next.js';
import { NEXT_CONNECT } from './next-connect.js';
import { listedPath } from './route-config.js';
import { H3_PRIMITIVES } from './h3.js';
import { firstExisting } from '../../questions.js';

interface Convention {
  framework: string;
  /** Its groups are the application's folder and the route. */
  file: RegExp;
  exports: string[];
  /** The folder's name is common, so that it counts only beside a manifest. */
  needsManifest?: boolean;
  /** Runs whatever comes before the handler, and gives the handler's arguments. */
  prepare(run: Run, path: string, folder: string): Value[];
}

const VERCEL = { framework: 'vercel', file: /^(|.*?\/)(api\/.*)$/, needsManifest: true };

/** The first that fits is taken. */
const CONVENTIONS: Convention[] = [
  {
    framework: 'remix',
    file: /^(.*?)app\/routes\/(.*?)(?:\/route)?$/,
    exports: ['action'],
    prepare: remixArguments,
  },
  {
    framework: 'nextjs',
    file: /^(.*?)(?<![^/])app\/(?!.*\/app\/api\/)(.*?)\/?route$/,
    exports: ['POST'],
    prepare: nextAppArguments,
  },
  {
    framework: 'sveltekit',
    file: /^(.*?)routes\/(.*?)\/?\+server$/,
    exports: ['POST', 'fallback'],
    prepare: svelteKitArguments,
  },
  {
    framework: 'astro',
    file: /^(.*?)pages\/(.*)$/,
    exports: ['POST', 'ALL', 'post'],
    prepare: astroArguments,
  },
  {
    framework: 'nextjs-pages',
    file: /^(.*?)pages\/(api\/.*)$/,
    exports: ['default'],
    prepare: nextPagesArguments,
  },
  {
    framework: 'nuxt',
    file: /^(.*?)server\/(?:routes\/|(?=api\/))(?!.*\.(?:get|put|patch|delete)$)(.*?)(?:\.post)?$/,
    exports: ['default'],
    prepare: nuxtArguments,
  },
  {
    framework: 'cloudflare-pages',
    file: /^(.*?)functions\/(?!.*_middleware$)(.*)$/,
    exports: ['onRequestPost', 'onRequest'],
    prepare: cloudflarePagesArguments,
  },
  { ...VERCEL, exports: ['POST'], prepare: nextAppArguments },
  { ...VERCEL, exports: ['default'], prepare: nextPagesArguments },
  { framework: 'remix', file: /^(.*?)app\/(.*)$/, exports: ['action'], prepare: remixArguments },
];

function routeIn(framework: string, place: string): string {
  const path = framework === 'remix' ? place.replace(/\+?[./]/g, '/') : place;
  return joinRoute(...path.split('/').filter((segment) => !/^\(.*\)$|^_?index$/.test(segment)));
}

/** Several conventions share a folder's name with plain Express layouts, whose exports are no routes. */
function isHandler(run: Run, framework: string, lazyValue: Value): boolean {
  const value = run.force(lazyValue);
  if (value.kind === 'object') return value.call !== undefined && !value.get;
  if (value.kind !== 'function') return value.kind === 'external';
  const [first] = value.definition.parameters;
  if (framework === 'nuxt')
    return (
      value.definition.parameters.length <= 1 &&
      !(first?.target.kind === 'name' && /app|router|fastify/.test(first.target.name))
    );
  return true;
}

function hasManifest(run: Run, folder: string): boolean {
  const paths = ['package.json', 'vercel.json'].map((name) => joinPaths(folder, name));
  return folder === '' || firstExisting(run, paths) !== undefined;
}

/** Beside the route there is one for each item, as `[id]/route.ts` is. */
function hasItemRoute(run: Run, entry: string): boolean {
  const folder = parentOf(entry);
  const find = async (project: Project): Promise<boolean> =>
    project.filesUnder(folder).some((path) => /^\/\[\w*id\]\//i.test(path.slice(folder.length)));
  return folder.endsWith('/webhooks') && !!run.ask(`items in ${folder}`, find);
}

function routeOf(
  run: Run,
  entry: string,
  { framework, file, exports, needsManifest, prepare }: Convention,
): Route | undefined {
  const [, folder, place] = file.exec(withoutExtension(entry)) ?? [];
  if (folder === undefined || place === undefined) return undefined;
  if (needsManifest && !hasManifest(run, folder)) return undefined;
  const name = exports.find((one) => exportOf(run, entry, one));
  const exported = name === undefined ? undefined : exportOf(run, entry, name);
  const handler = exported?.kind === 'list' ? exported.items.at(-1) : exported;
  if (!handler || !isHandler(run, framework, handler)) return undefined;
  const form = formOf(run, entry);
  const at = form?.exports?.get(name ?? '')?.at ?? form?.whole?.at;
  if (!at) return undefined;
  const listed = framework === 'remix' ? listedPath(run, folder, entry) : undefined;
  const path = listed ?? routeIn(framework, place);
  const takes = (method: string): boolean => !!form?.exports?.has(method);
  const isResource =
    ['PUT', 'PATCH', 'DELETE'].some(takes) || (takes('GET') && hasItemRoute(run, entry));
  const serve = (): void => {
    const args = prepare(run, path, folder);
    if (run.state && !passesUnread(run, { value: handler, at }))
      callLayer(run, { value: handler, at }, args);
  };
  return { framework, path, at, handler, isFileRouted: true, mayDelegate: true, isResource, serve };
}

const throwing: Primitive = (call, run) => leave(run, 'thrown', httpError(run, call));

export const FILE_ROUTES: Framework = {
  primitives: {
    ...H3_PRIMITIVES,
    ...NEXT_PRIMITIVES,
    ...NEXT_CONNECT,
    ...named(
      '@sveltejs/kit:error @sveltejs/kit:redirect next/navigation:notFound next/navigation:redirect',
      throwing,
    ),
    ...named('@sveltejs/kit/hooks:sequence astro:middleware:sequence', (call) => list(call.args)),
    'astro:middleware:defineMiddleware': (call) => call.args[0],
  },
  routes(run, entry) {
    for (const convention of CONVENTIONS) {
      const route = routeOf(run, entry, convention);
      if (route) return [route];
    }
    return [];
  },
};
