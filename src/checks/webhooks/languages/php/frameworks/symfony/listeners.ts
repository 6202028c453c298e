// Code that Symfony runs before every controller.
import type { Span } from '../../../../../../syntax/flow/form.js';
import { nameIn } from '../../../../../../syntax/flow/walk.js';
import { serviceOf } from '../../../../engine/classes.js';
import { halt } from '../../../../engine/control.js';
import { noteEnding, noteEscape } from '../../../../engine/observe.js';
import { callLayer } from '../../../../engine/requests.js';
import type { Run } from '../../../../engine/run.js';
import { named } from '../../../../engine/tables.js';
import {
  TRUE,
  external,
  native,
  object,
  type Class,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { classesIn } from '../../symbols.js';
import { tellingFiles } from '../../tells.js';
import { httpRequest } from '../http-foundation.js';

const EVENT = /\\(?:Request|Controller|ControllerArguments|GetResponse|FilterController)Event\b/;
const AUTHENTICATOR = /extends\s+AbstractAuthenticator\b/;

/** An answer from a listener takes the place of the controller. */
function kernelEvent(run: Run, controller: Value): Instance {
  const answer = native(() => {
    noteEnding(run);
    return halt(run);
  });
  const members = {
    getRequest: native(() => run.slot(httpRequest)),
    getController: native(() => controller),
    ...named(
      'isMainRequest isMasterRequest',
      native(() => TRUE),
    ),
    ...named('setResponse setController', answer),
  };
  return object(members, { get: (name) => external(undefined, name) });
}

function listeningMethods({ definition }: Class): string[] {
  return definition.members.flatMap(({ name, value }) => {
    const type = value?.kind === 'function' ? value.definition.parameters[0]?.type : undefined;
    return type && EVENT.test(nameIn(type) ?? '') ? name : [];
  });
}

/** Runs the listeners that speak of webhooks. The firewall's rules are not read. */
export function runListeners(run: Run, controller: Value, at: Span): void {
  for (const type of tellingFiles(run, EVENT).flatMap((path) => classesIn(run, path))) {
    // The later ones are helpers of the first.
    const [name] = listeningMethods(type);
    const value = name && run.member(serviceOf(run, type), name, at);
    if (value) callLayer(run, { value, at, isShared: true }, [kernelEvent(run, controller)]);
  }
  const [path] = tellingFiles(run, AUTHENTICATOR);
  if (path)
    noteEscape(
      run,
      { path, start: 0, end: 0 },
      'the firewall may pass the request to an authenticator',
    );
}
