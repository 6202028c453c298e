// Receivers in frameworks that have no adapter, such as Hapi, Convex and Wasp: functions that take
// a request, and that their file exports or hands to other code.
import type {
  Expression,
  FunctionDefinition,
  Module,
  Statement,
} from '../../../../../syntax/flow/form.js';
import { childrenOf, nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { RECEIVER } from '../../../candidates.js';
import { scopeWithThis, serviceOf } from '../../../engine/classes.js';
import { atStartUp } from '../../../engine/control.js';
import { loadModule } from '../../../engine/modules.js';
import { bind, innerScope } from '../../../engine/patterns.js';
import { callLayer } from '../../../engine/requests.js';
import type { Route, Run } from '../../../engine/run.js';
import { external, lazy, type Scope, type Value } from '../../../engine/values.js';
import { textOf } from '../files.js';
import { argumentsFor, takesRequest } from './any-request.js';
import { marksOf } from '../../questions.js';

type Node = Expression | Statement;

/** A function, and the way to its value with its receiver. */
interface Candidate {
  definition: FunctionDefinition;
  value: Value;
}

/** What checks or reads a request for a handler, and what answers other methods than POST. */
const NO_HANDLER =
  /^(?:verify|validate|is|has|check|assert|ensure|require|authenticate|parse|construct|extract|read|get)(?![a-z])|^(?:GET|PUT|PATCH|DELETE|put|patch|delete|loader|constructor)$/;
/** Methods whose functions are middleware, listeners, callbacks or the routes of other methods. */
const TAKES_NO_HANDLER = /^(?:get|put|patch|delete|use|on[A-Z]\w*|addHook|ext|then|map|forEach)$/;

/** Hosts that call a function with no middleware before it. */
const DIRECT_HOST = /['"](?:@azure\/functions|convex\/server)['"]|\bhttpAction\(/;

function later(run: Run, expression: Expression, scope: Scope): Value {
  return lazy([], () => atStartUp(run, () => run.evaluate(expression, scope)));
}

/** The inside of a function that nothing is seen to call, such as a plug-in or a factory. */
function scopeInside(run: Run, { parameters, body }: FunctionDefinition, outer: Scope): Scope {
  const scope = innerScope(outer);
  atStartUp(run, () => {
    for (const { target } of parameters) bind(run, target, external(undefined), scope, 'declare');
    for (const statement of body) {
      if (statement.kind !== 'declare' || !statement.value) continue;
      bind(run, statement.target, later(run, statement.value, scope), scope, 'declare');
    }
    return external(undefined);
  });
  return scope;
}

/** The names that the file uses as values, and does not merely declare or call. */
function namesHandedOn(form: Module): Set<string> {
  const nodes = nodesIn([form.body, form.whole, ...(form.exports?.values() ?? [])]);
  const others = new Set<object>();
  for (const node of nodes) {
    if (node.kind === 'declare') others.add(node.target);
    if (node.kind === 'call') others.add(node.callee);
  }
  return new Set(
    nodes.flatMap((node) => (node.kind === 'name' && !others.has(node) ? node.name : [])),
  );
}

function isHandedOn(parent: Node | undefined, names: ReadonlySet<string>): boolean {
  if (parent?.kind === 'declare')
    return parent.target.kind === 'name' && names.has(parent.target.name);
  if (parent?.kind === 'call') return !TAKES_NO_HANDLER.test(nameIn(parent.callee) ?? '');
  return parent?.kind !== 'return';
}

function valueOf(run: Run, node: Expression, parent: Node | undefined, scope: Scope): Value {
  const value = run.evaluate(node, scope);
  if (value.kind !== 'function' || (parent?.kind !== 'object' && parent?.kind !== 'class'))
    return value;
  const owner = later(run, parent, scope);
  const self = lazy([], () => {
    const made = run.force(owner);
    return made.kind === 'class' ? serviceOf(run, made) : made;
  });
  return {
    ...value,
    self,
    scope: scopeWithThis(scope, self),
  };
}

function candidatesIn(run: Run, form: Module, top: Scope): Candidate[] {
  const names = namesHandedOn(form);
  const found = new Map<FunctionDefinition, Candidate>();
  const visit = (node: Node, parent: Node | undefined, scope: Scope): void => {
    if (node.kind !== 'function') {
      for (const child of childrenOf(node)) visit(child, node, scope);
      return;
    }
    const { definition } = node;
    if (!takesRequest(definition)) {
      const inner = holdsCandidate(definition) && scopeInside(run, definition, scope);
      if (inner) for (const child of definition.body) visit(child, node, inner);
    } else if (!NO_HANDLER.test(definition.name ?? '') && isHandedOn(parent, names)) {
      found.set(definition, { definition, value: valueOf(run, node, parent, scope) });
    }
  };
  const exported = [...(form.exports?.values() ?? []), ...(form.whole ? [form.whole] : [])];
  for (const node of [...form.body, ...exported]) visit(node, undefined, top);
  return [...found.values()];
}

function holdsCandidate({ body }: FunctionDefinition): boolean {
  return nodesIn(body).some((node) => node.kind === 'function' && takesRequest(node.definition));
}

export function unroutedIn(run: Run, entry: string): Route[] {
  const loaded = marksOf(run, entry) & RECEIVER ? loadModule(run, entry) : undefined;
  if (!loaded) return [];
  const text = textOf(run, entry);
  return candidatesIn(run, loaded.form, loaded.scope).map(({ definition, value }) => {
    const { at } = definition;
    const serve = (): void =>
      void callLayer(run, { value, at }, argumentsFor(run, definition, text));
    return {
      framework: 'unknown',
      isUnrouted: true,
      isExposed: DIRECT_HOST.test(text),
      isFileRouted: true,
      at,
      handler: value,
      serve,
    };
  });
}
