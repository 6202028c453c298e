// Receivers in frameworks that have no adapter, such as WordPress and CodeIgniter. They read
// `php://input` themselves, and nothing in the project calls them.
import type { Module } from '../../../../../syntax/flow/form.js';
import { SCRIPT } from '../../../../../syntax/flow/php/names.js';
import { nodesIn } from '../../../../../syntax/flow/walk.js';
import { escapePattern } from '../../../catalog/tells.js';
import { loadModule } from '../../../engine/modules.js';
import { callLayer } from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import { UNKNOWN, type Class, type Closure, type Value } from '../../../engine/values.js';
import { instantiate } from '../container.js';
import { tellingFiles, tells } from '../tells.js';
import { methodOf } from './actions.js';

const HAS_ADAPTER = /^\\(?:Illuminate|Symfony|Psr\\Http|Slim|App\\Http)\\/;

/** A function, or a method with its class. */
interface Candidate {
  handler: Closure;
  owner?: Class;
}

function holdsText(code: object, text: string): boolean {
  return nodesIn(code).some((node) => node.kind === 'literal' && node.value === text);
}

function candidatesIn(run: Run, value: Value): Candidate[] {
  if (value.kind === 'function')
    return value.definition.name === SCRIPT ? [] : [{ handler: value }];
  if (value.kind !== 'class') return [];
  return value.definition.members
    .filter((member) => member.value?.kind === 'function' && member.name !== 'constructor')
    .map(({ name }) => run.force(methodOf(run, value, name)))
    .flatMap((handler) => (handler.kind === 'function' ? { handler, owner: value } : []));
}

/** A framework finds it as the action of a controller, or is given its name as a callback. */
function isEntryPoint(
  run: Run,
  form: Module,
  { handler: { definition }, owner }: Candidate,
): boolean {
  const name = definition.name ?? '';
  if (!holdsText(definition, 'php://input')) return false;
  if (!owner?.definition.parents.length && !holdsText(form, name)) return false;
  return tellingFiles(run, new RegExp(`(?<!function )\\b${escapePattern(name)}\\(`)).length === 0;
}

function routeOf(run: Run, { handler, owner }: Candidate): Route {
  const { at, name = '' } = handler.definition;
  const serve = (): void => {
    const value = owner ? run.member(instantiate(run, owner, at), name, at) : handler;
    callLayer(
      run,
      { value, at },
      handler.definition.parameters.map(() => UNKNOWN),
    );
  };
  return { framework: 'php', isPresumed: true, at, handler, serve };
}

function routes(run: Run, entry: string): Route[] {
  const loaded = loadModule(run, entry);
  if (!loaded || !tells(run, entry) || !holdsText(loaded.form, 'php://input')) return [];
  const { form, scope } = loaded;
  const names = nodesIn(form).flatMap((node) => (node.kind === 'name' ? node.name : []));
  if (names.some((name) => HAS_ADAPTER.test(name))) return [];
  return [...scope.variables.values()]
    .flatMap(({ value }) => candidatesIn(run, value))
    .filter((candidate) => isEntryPoint(run, form, candidate))
    .map((candidate) => routeOf(run, candidate));
}

export const UNROUTED: Framework = { routes };
