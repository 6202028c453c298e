// Receivers that no route is seen to lead to: their framework has no adapter, or the application
// picks them at run time, as a shop does its payment gateways.
import type {
  Expression,
  FunctionDefinition,
  Module,
  Parameter,
} from '../../../../../syntax/flow/form.js';
import { SCRIPT } from '../../../../../syntax/flow/php/names.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { escapePattern } from '../../../catalog/tells.js';
import { loadModule } from '../../../engine/modules.js';
import { response } from '../../../engine/observe.js';
import { callLayer } from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import { native, type Class, type Closure, type Value } from '../../../engine/values.js';
import { hasFile, isMentionedElsewhere, tellingFiles, tells } from '../tells.js';
import { argumentFor, methodOf } from './actions.js';
import { isRequestParameter, readsRequest, requestFor } from './any-request.js';
import { isController, isConventionalController, startController } from './conventions.js';
import { isPageMethod } from './hints.js';
import { holdsText } from './registrations.js';

/** What checks or reads a request for a handler. */
const HELPER_NAME =
  /^(?:verify|validate|is|has|check|assert|ensure|require|auth\w*|parse|extract|read|get|supports?|should|matches|resolve)(?![a-z])|^(?:constructor|doParse|before\w*|init\w*)$/;

/** A function, or a method with its class. */
interface Candidate {
  handler: Closure;
  owner?: Class;
}

function calledNames(code: object): string[] {
  return nodesIn(code).flatMap((node) =>
    node.kind === 'call' ? (nameIn(node.callee)?.toLowerCase() ?? []) : [],
  );
}

function isRouteAttribute(node: Expression): boolean {
  return node.kind === 'call' && /\\(?:Route|Get|Post|Any)$/.test(nameIn(node.callee) ?? '');
}

function candidatesIn(run: Run, value: Value): Candidate[] {
  if (value.kind === 'function')
    return value.definition.name === SCRIPT ? [] : [{ handler: value }];
  if (value.kind !== 'class') return [];
  return value.definition.members
    .filter((member) => member.value?.kind === 'function' && member.name !== 'constructor')
    .filter(({ decorators = [] }) => !decorators.some(isRouteAttribute))
    .map(({ name }) => run.force(methodOf(run, value, name)))
    .flatMap((handler) => (handler.kind === 'function' ? { handler, owner: value } : []));
}

function isMiddleware({ parameters }: FunctionDefinition): boolean {
  return parameters.some(
    ({ target, type }) =>
      (target.kind === 'name' && target.name === '$next') ||
      (type && nameIn(type)?.endsWith('RequestHandlerInterface')),
  );
}

/** Those that read the request, or call one that does, and that nothing in their file calls. */
function entryPoints(form: Module, all: Candidate[]): Candidate[] {
  const nameOf = ({ handler }: Candidate): string => handler.definition.name?.toLowerCase() ?? '';
  const readers = all.filter(({ handler }) => readsRequest(handler.definition));
  const readerNames = new Set(readers.map(nameOf));
  const called = new Set(calledNames(form));
  return all.filter((one) => {
    const { definition } = one.handler;
    if (called.has(nameOf(one)) || isMiddleware(definition)) return false;
    return readers.includes(one) || calledNames(definition).some((name) => readerNames.has(name));
  });
}

/** A framework finds it as the action of a controller, or is given its name as a callback. */
function isExposed(run: Run, form: Module, { handler: { definition }, owner }: Candidate): boolean {
  const name = definition.name ?? '';
  if (owner && isConventionalController(run, owner)) return !isPageMethod(name);
  const hooks = nodesIn(form).filter(
    (node) => node.kind === 'call' && nameIn(node.callee) === 'add_action',
  );
  if (!holdsText(hooks, name)) return false;
  return tellingFiles(run, new RegExp(`(?<!function )\\b${escapePattern(name)}\\(`)).length === 0;
}

/** In a Laravel application, a controller is left to the routes, as is a class that no code names. */
function isLeftToRoutes(run: Run, { handler: { definition }, owner }: Candidate): boolean {
  if (!owner || !['routes/web.php', 'routes/api.php'].some((path) => hasFile(run, path)))
    return false;
  if (isController(owner)) return true;
  // A plug-in is called through its parent or its interface.
  if (owner.definition.parents.length > 0) return false;
  const words = [owner.definition.name, definition.name].flatMap((name) =>
    name === '__invoke' ? [] : (name ?? []),
  );
  return !isMentionedElsewhere(run, definition.at.path, words);
}

function argumentOf(run: Run, handler: Closure, parameter: Parameter): Value {
  if (isRequestParameter(parameter)) return requestFor(run, parameter);
  const isResponse = parameter.target.kind === 'name' && parameter.target.name === '$response';
  return isResponse ? response(run) : argumentFor(run, handler, parameter);
}

function serve(run: Run, { handler, owner }: Candidate): void {
  const { at, name = '', parameters } = handler.definition;
  const value = native(() => {
    const action = owner ? run.member(startController(run, owner, at), name, at) : handler;
    return run.call(action, { at, args: parameters.map((one) => argumentOf(run, handler, one)) });
  });
  callLayer(run, { value, at }, []);
}

/** An action may be named like a helper, as `getResponse` and `check_for_webhook` are. */
function isHelper({ handler: { definition }, owner }: Candidate, isOpen: boolean): boolean {
  const name = definition.name ?? '';
  if (owner && isController(owner) && name.startsWith('get')) return false;
  return HELPER_NAME.test(name) && !(isOpen && holdsText(definition, 'php://input'));
}

function routeOf(run: Run, form: Module, candidate: Candidate): Route[] {
  const { handler } = candidate;
  const { at } = handler.definition;
  const isOpen = isExposed(run, form, candidate);
  if (isHelper(candidate, isOpen) || (!isOpen && isLeftToRoutes(run, candidate))) return [];
  return [
    {
      framework: 'php',
      isPresumed: true,
      isUnrouted: true,
      isExposed: isOpen,
      isFileRouted: true,
      at,
      handler,
      serve: () => serve(run, candidate),
    },
  ];
}

function routes(run: Run, entry: string): Route[] {
  const loaded = tells(run, entry) ? loadModule(run, entry) : undefined;
  if (!loaded) return [];
  const { form, scope } = loaded;
  const all = [...scope.variables.values()].flatMap(({ value }) => candidatesIn(run, value));
  return entryPoints(form, all).flatMap((candidate) => routeOf(run, form, candidate));
}

export const UNROUTED: Framework = { routes };
