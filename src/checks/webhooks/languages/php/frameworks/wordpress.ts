// WordPress's REST routes, and the functions with which a plug-in answers a request.
import type { Span } from '../../../../../syntax/flow/form.js';
import { SCRIPT } from '../../../../../syntax/flow/php/names.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { serviceOf } from '../../../engine/classes.js';
import { atStartUp, eachOf, halt, truthOf } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { loadModule } from '../../../engine/modules.js';
import { noteEnding, noteStatus, refuse, respond } from '../../../engine/observe.js';
import { valuesIn } from '../../../engine/origins.js';
import { callLayer, joinRoute, pathText } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import { namedIn } from '../../../engine/tables.js';
import {
  TRUE,
  UNDEFINED,
  constant,
  external,
  isNothing,
  optionsOf,
  stringOf,
  type Value,
} from '../../../engine/values.js';
import { readSetting } from '../built-ins.js';
import { callableOf } from '../callables.js';
import { scriptOf } from '../symbols.js';
import { noteLogin } from './actions.js';
import { anyRequest } from './any-request.js';

const WP_ERROR = external('', 'WP_Error');

const registered = (): Route[] => [];

function takesPost(run: Run, methods: Value): boolean {
  return [...valuesIn(run, [run.force(methods)])].some((one) => {
    const name = one.kind === 'external' ? one.path.at(-1) : stringOf(one);
    return /POST|CREATABLE|EDITABLE|ALLMETHODS/i.test(name ?? '');
  });
}

/** False, nothing and an error all refuse the request. */
function askPermission(run: Run, callback: Value, at: Span): void {
  const value = callableOf(run, callback, at);
  const answer = callLayer(run, { value, at }, [run.slot(anyRequest)]);
  eachOf(run, optionsOf(answer), (one) =>
    one === WP_ERROR || truthOf(run, one) === false ? halt(run) : UNDEFINED,
  );
}

function routeOf(run: Run, path: string, options: Value, at: Span): Route {
  const handler = callableOf(run, run.member(options, 'callback', at), at);
  const serve = (): void => {
    const permission = run.member(options, 'permission_callback', at);
    if (!isNothing(permission)) askPermission(run, permission, at);
    callLayer(run, { value: handler, at }, [run.slot(anyRequest)]);
  };
  return { framework: 'wordpress', path, isMounted: true, at, handler, serve };
}

/** The options are those of one endpoint, or a list of them. */
const registerRoute: Primitive = (call, run) => {
  const { at } = call;
  const path = joinRoute('wp-json', pathText(argument(call, 0)), pathText(argument(call, 1)));
  const options = [...valuesIn(run, [argument(call, 2)])].find(
    (one) => one.kind === 'object' && takesPost(run, run.member(one, 'methods', at)),
  );
  const routes = run.slot(registered);
  if (options && !routes.some((route) => route.at === at && route.path === path))
    routes.push(routeOf(run, path, options, at));
  return TRUE;
};

const addAction: Primitive = (call, run) => {
  const callback = argument(call, 1);
  if (stringOf(call.args[0]) === 'rest_api_init' && callback.kind === 'function')
    run.call(callback, { at: call.at, args: [] });
  return TRUE;
};

const answerAndExit: Primitive = (call, run) => {
  respond(run, call);
  noteEnding(run);
  return halt(run);
};

function registersRoutes(code: object): boolean {
  return nodesIn(code).some(
    (node) => node.kind === 'call' && nameIn(node.callee) === 'register_rest_route',
  );
}

/** The file's functions and methods that register routes. */
function registrarsIn(run: Run, value: Value, entry: string): Value[] {
  if ((value.kind !== 'function' && value.kind !== 'class') || !registersRoutes(value.definition))
    return [];
  if (value.kind === 'function')
    return [(value.definition.name === SCRIPT && scriptOf(run, entry)) || value];
  const { members, at } = value.definition;
  return members
    .filter((member) => member.value && registersRoutes(member.value))
    .map(({ name }) => run.member(serviceOf(run, value), name, at));
}

function routes(run: Run, entry: string): Route[] {
  const loaded = loadModule(run, entry);
  if (!loaded || !registersRoutes(loaded.form)) return [];
  const at = { path: entry, start: 0, end: 0 };
  for (const { value } of loaded.scope.variables.values()) {
    for (const registrar of registrarsIn(run, value, entry))
      atStartUp(run, () => run.call(registrar, { at, args: [] }));
  }
  return run.slot(registered);
}

export const WORDPRESS: Framework = {
  primitives: {
    ':register_rest_route': registerRoute,
    ':add_action': addAction,
    ':__return_true': () => TRUE,
    ':apply_filters': (call) => argument(call, 1),
    ':get_option': readSetting,
    ':current_user_can': (call, run) => void noteLogin(run, call.at),
    ':status_header': (call, run) => {
      noteStatus(run, argument(call, 0));
      return UNDEFINED;
    },
    ':WP_Error': (_, run) => {
      refuse(run);
      return WP_ERROR;
    },
    ':is_wp_error': (call) => {
      const value = argument(call, 0);
      return ['external', 'either'].includes(value.kind) && value !== WP_ERROR
        ? undefined
        : constant(value === WP_ERROR);
    },
    ...namedIn('', 'wp_die wp_send_json wp_send_json_error wp_send_json_success', answerAndExit),
    ...namedIn<Primitive>('', 'wp_unslash sanitize_text_field wc_clean', (call) =>
      argument(call, 0),
    ),
  },
  routes,
};
