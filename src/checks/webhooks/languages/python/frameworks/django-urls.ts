// Django's tables of URLs, and the views that they lead to.
import type { Span } from '../../../../../syntax/flow/form.js';
import { lineageOf } from '../../../engine/classes.js';
import { argument } from '../../../engine/data.js';
import { exportOf, linkOf } from '../../../engine/modules.js';
import { joinRoute, pathText } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import { named, namedIn } from '../../../engine/tables.js';
import { list, native, object, stringOf, type Class, type Value } from '../../../engine/values.js';
import { membersOf } from '../classes.js';
import { asView, decoratorNamed } from '../decorators.js';
import { NONE } from '../methods.js';
import { originOf, withoutUnknowns } from './application.js';
import { classOf, viewOf } from './class-views.js';
import { definedInEntry, forceIfNear, mountersOf, type Mounters } from './mounters.js';
import { listed, methodsIn } from './lists.js';

const MAX_DEPTH = 8;

interface Entry {
  /** What `path()` gave, which an `include` may list. */
  value: Value;
  pattern: Value;
  target: Value;
  /** What an `include` was given. */
  included?: Value;
  isViewSet?: boolean;
  /** The name by which the project links to it. */
  name?: string;
  at: Span;
}

export interface Placement {
  view: Value;
  at: Span;
  path?: string;
  name?: string;
}

const entries = (): Entry[] => [];

/** `^hooks/(?P<id>\d+)/$` is `hooks/<id>/`. */
export function plainPattern(pattern: Value): string {
  const anchors = /^\^|\$$|[\\?]/g;
  return pathText(pattern)
    .replace(/^:param\/?$/, '')
    .replace(/\(\?:[^()]*\)\?/g, '')
    .replace(/\(\?P(<\w+>)(?:[^()]|\([^()]*\))*\)/g, '$1')
    .replace(anchors, '');
}

function addEntry(run: Run, entry: Omit<Entry, 'value'>): Value {
  const value = object();
  const included =
    entry.target.kind === 'object' ? entry.target.fields.get('included')?.value : undefined;
  run.slot(entries).push({ ...entry, value, included });
  return value;
}

/** They are natives, as a primitive would read the views of every table that is run. */
function pathFunction(run: Run): Value {
  return native((call) =>
    addEntry(run, {
      pattern: run.force(argument(call, 0, 'route')),
      target: argument(call, 1, 'view'),
      name: stringOf(call.named?.name),
      at: call.at,
    }),
  );
}

const includeFunction = (): Value => native((call) => object({ included: argument(call, 0) }));

export const URL_VALUES: Record<string, (run: Run) => Value> = {
  ...namedIn('django', 'urls.path urls.re_path conf.urls.url conf.urls.re_path', pathFunction),
  ...namedIn('django', 'urls.include conf.urls.include', includeFunction),
};

const restRouter: Primitive = (_, run) => {
  const urls: Value[] = [];
  const register = native((call) => {
    const pattern = run.force(argument(call, 0, 'prefix'));
    urls.push(
      addEntry(run, {
        pattern,
        target: argument(call, 1, 'viewset'),
        isViewSet: true,
        at: call.at,
      }),
    );
    return NONE;
  });
  return object({ register }, { get: () => list([...urls]) });
};

export const URLS = named(
  'rest_framework:routers.DefaultRouter rest_framework:routers.SimpleRouter',
  restRouter,
);

function includes(run: Run, mounters: Mounters, { included, at }: Entry, entry: Entry): boolean {
  const given = included && forceIfNear(run, mounters, included);
  if (!given) return false;
  const items = listed(run, given).flatMap((item) => listed(run, item));
  if (items.includes(entry.value)) return true;
  const specifier = stringOf(items[0]);
  const link = specifier === undefined ? undefined : linkOf(run, at.path, specifier);
  if (link) return link.path === entry.at.path && at.path !== entry.at.path;
  const isModule = given.kind === 'object' && given.get;
  return !!isModule && listed(run, run.member(given, 'urlpatterns', at)).includes(entry.value);
}

function pathOf(run: Run, mounters: Mounters, entry: Entry, depth = 0): string {
  const parents =
    depth < MAX_DEPTH
      ? run.slot(entries).filter((other) => includes(run, mounters, other, entry))
      : [];
  const parent = parents.find(({ at }) => at.path === entry.at.path) ?? parents[0];
  return joinRoute(
    withoutUnknowns(parent && pathOf(run, mounters, parent, depth + 1)),
    plainPattern(entry.pattern),
  );
}

/** A view set takes a POST in `create`, and in each `@action` that asks for one. */
function actionsOf(run: Run, type: Class, base: string | undefined): Placement[] {
  const { at } = type.definition;
  return membersOf(run, type).flatMap(({ name, decorators }) => {
    const options = decorators?.length
      ? decoratorNamed(run.member(type, name, at), /^action$/)?.calls[0]?.named
      : undefined;
    if (name !== 'create' && !methodsIn(run, options?.methods)?.includes('POST')) return [];
    const end = name === 'create' ? '' : (stringOf(options?.url_path) ?? name);
    const given = { at, args: [], named: options };
    return [{ view: viewOf(run, type, given, name), at, path: joinRoute(base, end) }];
  });
}

function placementsOf(run: Run, mounters: Mounters, entry: Entry): Placement[] {
  const near = entry.included ? undefined : forceIfNear(run, mounters, entry.target);
  const view = near && asView(run, near);
  const at = view && (classOf(view)?.definition.at ?? originOf(view));
  if (!view || at?.path !== run.entry) return [];
  const path = pathOf(run, mounters, entry);
  if (view.kind !== 'class') return [{ view, at, path, name: entry.name }];
  return entry.isViewSet ? actionsOf(run, view, path) : [];
}

/** Where no table is seen to name them, views are known by their decorators or their parents. */
function unlistedViews(run: Run): Placement[] {
  return definedInEntry(run).flatMap((value): Placement[] => {
    const at = originOf(value) ?? value.definition.at;
    if (value.kind !== 'class')
      return decoratorNamed(value, /^(?:csrf_exempt|require_POST|api_view)$/)
        ? [{ view: value, at }]
        : [];
    const bases = lineageOf(run, value).flatMap((one) =>
      one.kind === 'external' && /^(?:django|rest_framework)$/.test(one.module ?? '')
        ? one.path.slice(-1)
        : [],
    );
    if (bases.some((name) => name.endsWith('ViewSet'))) return actionsOf(run, value, undefined);
    return bases.some((name) => name.endsWith('View'))
      ? [{ view: viewOf(run, value, { at, args: [] }), at }]
      : [];
  });
}

/** The views that the entry defines, each with its first URL. */
export function placeViews(run: Run): Placement[] {
  const mounters = mountersOf(run);
  for (const path of mounters.paths) run.force(exportOf(run, path, 'urlpatterns') ?? NONE);
  const found = run.slot(entries).flatMap((entry) => placementsOf(run, mounters, entry));
  const placed = new Set(found.map(({ at }) => at));
  const nameOf = ({ view }: Placement): Span | undefined => originOf(view);
  const distinct = found.filter(
    (one, index) =>
      found.findIndex((other) => other.at === one.at && nameOf(other) === nameOf(one)) === index,
  );
  return [...distinct, ...unlistedViews(run).filter(({ at }) => !placed.has(at))].filter(
    ({ view }) => view !== NONE,
  );
}
