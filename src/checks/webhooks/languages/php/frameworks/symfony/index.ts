import type { ClassMember, Expression, Span } from '../../../../../../syntax/flow/form.js';
import { className, shortName } from '../../../../../../syntax/flow/php/names.js';
import { nameIn } from '../../../../../../syntax/flow/walk.js';
import { escapePattern } from '../../../../catalog/tells.js';
import { truthOf } from '../../../../engine/control.js';
import { noteWork, respond } from '../../../../engine/observe.js';
import { valuesIn } from '../../../../engine/origins.js';
import { callLayer, joinRoute } from '../../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../../engine/run.js';
import { setting } from '../../../../engine/settings.js';
import { namedIn } from '../../../../engine/tables.js';
import {
  UNDEFINED,
  constant,
  list,
  stringOf,
  type Class,
  type Value,
} from '../../../../engine/values.js';
import { instantiate } from '../../container.js';
import { classesIn } from '../../symbols.js';
import { callAction, noteLogin, injectedClasses, servesPages } from '../actions.js';
import { currentRoute, httpRequest } from '../http-foundation.js';
import { workingMethod } from '../working.js';
import { prefixFor, routeConfigurationFor, type RouteConfiguration } from './configured-routes.js';
import { passFirewall } from './firewall.js';
import { runListeners } from './listeners.js';
import { scopeWithThis } from '../../../../engine/classes.js';

/** Laravel's route attributes and an API's documentation have a `Post` too. */
const NOT_SYMFONY = /(?:^|\\)(?:RouteAttributes|OpenApi|OA|Swagger|ApiPlatform)\\/;

/** What a `#[Route]`, a `@Route` or an entry in YAML says. */
interface Mapping {
  path?: string;
  name?: string;
  methods: string[];
  defaults?: Value;
}

function attributesNamed(
  attributes: Expression[] | undefined,
  pattern: RegExp,
): Extract<Expression, { kind: 'call' }>[] {
  return (attributes ?? [])
    .filter((one) => one.kind === 'call')
    .filter(({ callee }) => !NOT_SYMFONY.test(nameIn(callee) ?? ''))
    .filter(({ callee }) => pattern.test(shortName(nameIn(callee) ?? '')));
}

function mappingsOf(run: Run, type: Class, attributes: Expression[] | undefined): Mapping[] {
  const scope = scopeWithThis(type.scope, type);
  return attributesNamed(attributes, /^(?:Route|Post)$/).map(({ args }) => {
    const given = (...names: (string | undefined)[]): Value => {
      const value = args.find(({ name }) => names.includes(name))?.value;
      return value ? run.force(run.evaluate(value, scope)) : UNDEFINED;
    };
    const methods = [...valuesIn(run, [given('methods')])].flatMap(
      (one) => stringOf(run.force(one)) ?? [],
    );
    const [path, name] = [given(undefined, 'path'), given('name')].map(stringOf);
    return { path, name, methods, defaults: given('defaults') };
  });
}

function takesPost({ methods }: Mapping): boolean {
  return methods.length === 0 || methods.some((method) => method.toUpperCase() === 'POST');
}

function annotatedMappings(
  run: Run,
  type: Class,
  member: ClassMember,
  prefix: string | undefined,
): Mapping[] {
  const [outer] = mappingsOf(run, type, type.definition.decorators);
  const own = mappingsOf(run, type, member.decorators);
  if (own.length === 0 && outer && member.name === '__invoke')
    return [{ ...outer, path: joinRoute(prefix, outer.path) }];
  return own.map(({ path, name, methods, defaults }) => ({
    defaults,
    path: joinRoute(prefix, outer?.path, path),
    name: name && (outer?.name ?? '') + name,
    methods: [...(outer?.methods ?? []), ...methods],
  }));
}

function configuredMappings(
  { routes }: RouteConfiguration,
  type: Class,
  member: ClassMember,
): Mapping[] {
  return routes.filter(({ controller }) => {
    const [name = '', method = '__invoke'] = controller.split('::');
    const isNamed =
      name === type.definition.name || type.scope.variables.get(className(name))?.value === type;
    return isNamed && method === member.name;
  });
}

function serve(run: Run, type: Class, member: ClassMember, mapping: Mapping, at: Span): void {
  const { path, name, defaults } = mapping;
  Object.assign(run.slot(currentRoute), { path, name, defaults });
  const controller = instantiate(run, type, at);
  const attributes = [...(type.definition.decorators ?? []), ...(member.decorators ?? [])];
  const isGuarded = attributesNamed(attributes, /^IsGranted$/).length > 0;
  passFirewall(run, path ?? '', isGuarded, at);
  const target = {
    callable: list([controller, constant(member.name)]),
    attributesNamed: (wanted: string) =>
      attributesNamed(attributes, new RegExp(`^${escapePattern(wanted)}$`)).map((one) =>
        run.evaluate({ ...one, isNew: true }, type.scope),
      ),
  };
  runListeners(run, target, at);
  if (isGuarded) noteLogin(run, at);
  callAction(run, run.member(controller, member.name, at), at);
}

/** The Webhook component sends on whatever event a request parser gives it. */
function serveParser(run: Run, type: Class, at: Span): void {
  const value = run.member(instantiate(run, type, at), 'doParse', at);
  const event = callLayer(run, { value, at }, [
    run.slot(httpRequest),
    setting(run, 'the webhook secret'),
  ]);
  if (truthOf(run, event) !== false) noteWork(run, at);
}

function routesOfMethod(
  run: Run,
  type: Class,
  member: ClassMember,
  configuration: RouteConfiguration,
): Route[] {
  if (member.value?.kind !== 'function') return [];
  const { at } = member.value.definition;
  const route = {
    framework: 'symfony',
    at,
    handler: workingMethod(run, type, member.name),
    idleGuards: () => injectedClasses(run, type),
  };
  if (member.name === 'doParse')
    return [{ ...route, path: '/webhook/{type}', serve: () => serveParser(run, type, at) }];
  const mappings = [
    ...annotatedMappings(run, type, member, prefixFor(configuration, at.path)),
    ...configuredMappings(configuration, type, member),
  ];
  const mapping = mappings.find(takesPost);
  return mapping
    ? [
        {
          ...route,
          path: mapping.path,
          isMounted: true,
          // A route for any method is most often a page.
          isPresumed: mapping.methods.length === 0,
          serve: () => serve(run, type, member, mapping, at),
        },
      ]
    : [];
}

function routes(run: Run, entry: string): Route[] {
  const classes = classesIn(run, entry);
  const configuration =
    classes.length > 0 &&
    run.ask(`symfony-routes ${entry}`, (project) => routeConfigurationFor(project, entry));
  if (!configuration) return [];
  return classes.flatMap((type) =>
    type.definition.members.flatMap((member) => routesOfMethod(run, type, member, configuration)),
  );
}

export const SYMFONY: Framework = {
  primitives: {
    'Symfony:Bundle.FrameworkBundle.Controller.AbstractController.json': (call, run) =>
      respond(run, call),
    'Symfony:Component.HttpFoundation.Request.createFromGlobals': (_, run) => run.slot(httpRequest),
    ...namedIn('*', 'addFlash createForm redirectToRoute', servesPages),
    '*:getEnvironment': (_, run) => setting(run, 'APP_ENV'),
    '*:isDebug': (_, run) => setting(run, 'APP_DEBUG'),
    '*:denyAccessUnlessGranted': (call, run) => void noteLogin(run, call.at),
  },
  routes,
};
