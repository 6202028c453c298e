// Views that are classes: Django's, Django REST framework's, and Flask's MethodView and Resource.
import type { Span } from '../../../../../syntax/flow/form.js';
import { construct, findMember, inherited, lineageOf } from '../../../engine/classes.js';
import { atStartUp } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  constant,
  native,
  stringOf,
  type Call,
  type Class,
  type Value,
} from '../../../engine/values.js';
import { callIfDefined, defines } from '../classes.js';
import { decorate, decoratorsOf, withDecorators } from '../decorators.js';
import { NONE } from '../methods.js';
import { modelledFunction } from '../modelled-function.js';
import { listed } from './lists.js';

/** The field of a view's instance that names the method which takes the POST. */
const ACTION = 'action';
const VIEW_CLASS = /(?:View|ViewSet|Resource)$/;
const CLASS = 'view_class';

/** A mixin that is listed after the framework's own class is never asked to dispatch. */
function overrides(run: Run, type: Value, name: string): boolean {
  if (type.kind !== 'class') return false;
  if (findMember([type], name)) return true;
  const parents = type.definition.parents.map((parent) =>
    run.force(run.evaluate(parent, type.scope)),
  );
  const base = parents.findIndex(
    (one) => one.kind === 'external' && VIEW_CLASS.test(one.path.at(-1) ?? ''),
  );
  return (base === -1 ? parents : parents.slice(0, base)).some((parent) =>
    overrides(run, parent, name),
  );
}

/** The class behind a view that `as_view` has made. */
export function classOf(view: Value): Class | undefined {
  if (view.kind !== 'function') return view.kind === 'class' ? view : undefined;
  const own = view.fields.get(CLASS)?.value;
  return own?.kind === 'class' ? own : view.wraps && classOf(view.wraps);
}

/** `StripeWebhook` says more than its `post` does. */
export function classNameOf(view: Value): string | undefined {
  return classOf(view)
    ?.definition.name?.replace(/(?:API)?View(?:Set)?$/, '')
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase();
}

/** Its class also takes the methods by which users change a resource. */
export function isEditable(run: Run, view: Value): boolean {
  return ['put', 'patch', 'delete', 'update', 'destroy'].some((name) =>
    defines(run, classOf(view), name),
  );
}

/** The method that takes a POST, or else the one that takes every request. */
function actionOf(run: Run, type: Class, wanted?: string): string | undefined {
  const names = wanted ? [wanted] : ['post', 'create', 'dispatch', 'dispatch_request'];
  return names.find((name) => defines(run, type, name));
}

function applyAll(run: Run, decorators: Value[], view: Value, at: Span): Value {
  return decorators.reduce((inner, decorator) => decorate(run, decorator, inner, at), view);
}

function classDecorators(run: Run, type: Class, name: string): Value[] {
  return defines(run, type, name) ? listed(run, run.member(type, name, type.definition.at)) : [];
}

function callView(run: Run, type: Class, action: string, given: Call, call: Call): Value {
  const self = construct(run, type, { at: call.at, args: [] });
  const [request] = call.args;
  const fields = { ...given.named, [ACTION]: constant(action), ...(request && { request }) };
  for (const [name, value] of Object.entries(fields)) self.fields.set(name, { value });
  callIfDefined(run, self, 'setup', call.at, ...call.args);
  const entry = ['dispatch', 'dispatch_request'].find((name) => overrides(run, type, name));
  return entry ? run.callMethod(self, entry, call) : dispatch(run, self, call);
}

/** The function that stands for a class in a table of routes. */
export function viewOf(run: Run, type: Class, given: Call, wanted?: string): Value {
  const action = actionOf(run, type, wanted);
  if (!action) return NONE;
  const { at } = type.definition;
  const lineage = lineageOf(run, type);
  const methods = ['dispatch', action].map((name) => inherited(run, lineage, type, name, at));
  const view = modelledFunction(at, methods[1] ?? NONE, (call) =>
    callView(run, type, action, given, call),
  );
  view.fields.set(CLASS, { value: type });
  const noted = withDecorators(view, [...lineage, methods[0] ?? NONE].flatMap(decoratorsOf));
  return applyAll(
    run,
    [
      ...classDecorators(run, type, 'method_decorators'),
      ...classDecorators(run, type, 'decorators'),
    ],
    noted,
    at,
  );
}

/** What runs between `dispatch` and the method, such as Django REST framework's permissions. */
export const beforeAction = (): { run?(self: Value, call: Call): void } => ({});

function dispatch(run: Run, self: Value, call: Call): Value {
  run.slot(beforeAction).run?.(self, call);
  const action = stringOf(run.member(self, ACTION, call.at)) ?? 'post';
  return action.startsWith('dispatch') ? NONE : run.callMethod(self, action, call);
}

const asView: Primitive = (call, run, { self }) => {
  if (self?.kind !== 'class') return undefined;
  const actions = argument(call, 0);
  if (actions.kind !== 'object') return viewOf(run, self, call);
  const wanted = stringOf(run.member(actions, 'post', call.at));
  return wanted ? viewOf(run, self, call, wanted) : NONE;
};

/** The decorators are given the method without its receiver. */
function decorateMethod(run: Run, decorators: Value[], method: Value, at: Span): Value {
  const own = decorators.filter(({ kind }) => kind !== 'external');
  const wrapper = modelledFunction(
    method.kind === 'function' ? method.definition.at : at,
    method,
    ({ args: [self = NONE, ...args], ...call }) => {
      const bound = modelledFunction(at, method, (inner) =>
        run.call(method.kind === 'function' ? { ...method, self } : method, inner),
      );
      const decorated = atStartUp(run, () => applyAll(run, own.toReversed(), bound, at));
      return run.call(decorated, { ...call, args });
    },
  );
  return withDecorators(
    own.length > 0 ? wrapper : method,
    decorators.filter(({ kind }) => kind === 'external'),
  );
}

/** On a class, it makes a subclass whose method is decorated. */
function decorateClass(run: Run, decorators: Value[], type: Class, name: string, at: Span): Value {
  const fallback = modelledFunction(at, NONE, ({ args: [self = NONE, ...args], ...call }) =>
    dispatch(run, self, { ...call, args }),
  );
  const method = defines(run, type, name)
    ? inherited(run, lineageOf(run, type), type, name, at)
    : fallback;
  if (decorators.every(({ kind }) => kind === 'external')) return withDecorators(type, decorators);
  const variables = new Map([
    ['parent', { value: type as Value }],
    ['method', { value: decorateMethod(run, decorators, method, at) }],
  ]);
  const members = [{ name, value: { kind: 'name', at, name: 'method' } as const }];
  const parents = [{ kind: 'name', at, name: 'parent' } as const];
  return {
    kind: 'class',
    definition: { ...type.definition, parents, members },
    scope: { variables },
    fields: new Map(),
  };
}

const methodDecorator: Primitive = (made, run) => {
  const decorators = listed(run, argument(made, 0, 'decorator'));
  const name = stringOf(argument(made, 1, 'name')) ?? 'dispatch';
  return native(({ args: [target = NONE], at }) =>
    target.kind === 'class'
      ? decorateClass(run, decorators, target, name, at)
      : decorateMethod(run, decorators, target, at),
  );
};

const inheritedDispatch: Primitive = (call, run, { self }) => {
  if (self?.kind !== 'object' || !self.fields.has(ACTION)) return undefined;
  return dispatch(run, self, call);
};

export const CLASS_VIEWS: Record<string, Primitive> = {
  '*:as_view': asView,
  '*:dispatch': inheritedDispatch,
  '*:dispatch_request': inheritedDispatch,
  'django:utils.decorators.method_decorator': methodDecorator,
};
