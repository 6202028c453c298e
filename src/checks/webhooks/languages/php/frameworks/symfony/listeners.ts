// Code that Symfony runs before every controller.
import type { Span } from '../../../../../../syntax/flow/form.js';
import { shortName } from '../../../../../../syntax/flow/php/names.js';
import { nameIn, nodesIn } from '../../../../../../syntax/flow/walk.js';
import { serviceOf } from '../../../../engine/classes.js';
import { halt } from '../../../../engine/control.js';
import { noteEnding } from '../../../../engine/observe.js';
import { callLayer } from '../../../../engine/requests.js';
import type { Run } from '../../../../engine/run.js';
import { named } from '../../../../engine/tables.js';
import {
  TRUE,
  external,
  list,
  native,
  object,
  type Class,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { idOf } from '../../bindings.js';
import { classesIn } from '../../symbols.js';
import { tellingFiles } from '../../tells.js';
import { httpRequest } from '../http-foundation.js';

const EVENT = /\b(?:Request|Controller|ControllerArguments|GetResponse|FilterController)Event\b/;

/** The controller that a request is on its way to. */
interface Target {
  callable: Value;
  /** Makes the attributes of its class and method that have this last name. */
  attributesNamed(name: string): Value[];
}

/** An answer from a listener takes the place of the controller. */
function kernelEvent(run: Run, target: Target): Instance {
  const answer = native(() => {
    noteEnding(run);
    return halt(run);
  });
  const members = {
    getRequest: native(() => run.slot(httpRequest)),
    getController: native(() => target.callable),
    getAttributes: native(({ args: [type] }) =>
      type
        ? list(target.attributesNamed(shortName(idOf(type) ?? '')))
        : external(undefined, 'attributes'),
    ),
    ...named(
      'isMainRequest isMasterRequest',
      native(() => TRUE),
    ),
    ...named('setResponse setController', answer),
  };
  return object(members, { get: (name) => external(undefined, name) });
}

/** Those that the class calls itself are helpers. */
function listeningMethods({ definition }: Class): string[] {
  const called = nodesIn(definition).map((node) => node.kind === 'call' && nameIn(node.callee));
  return definition.members.flatMap(({ name, value }) => {
    const type = value?.kind === 'function' ? value.definition.parameters[0]?.type : undefined;
    return type && EVENT.test(nameIn(type) ?? '') && !called.includes(name) ? name : [];
  });
}

/** Runs the listeners that speak of webhooks. */
export function runListeners(run: Run, target: Target, at: Span): void {
  for (const type of tellingFiles(run, EVENT).flatMap((path) => classesIn(run, path))) {
    for (const name of listeningMethods(type)) {
      const value = run.member(serviceOf(run, type), name, at);
      callLayer(run, { value, at, isShared: true }, [kernelEvent(run, target)]);
    }
  }
}
