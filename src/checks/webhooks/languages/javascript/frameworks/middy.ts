// middy, which runs each middleware's `before` ahead of a Lambda's handler.
import type { Span } from '../../../../../syntax/flow/form.js';
import { branch, halt } from '../../../engine/control.js';
import { argument, parse } from '../../../engine/data.js';
import { callLayer, passesUnread } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  isNothing,
  native,
  object,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { setField } from '../streams.js';

const handlers = (): Map<Value, Value> => new Map();

export function middyHandlerOf(run: Run, value: Value): Value | undefined {
  const handler = run.slot(handlers).get(value);
  return handler && run.force(handler);
}

/** A `before` that returns anything has answered the request. */
function runBefore(run: Run, lazyMiddleware: Value, event: Instance, at: Span): void {
  const middleware = run.force(lazyMiddleware);
  if (middleware.kind === 'external' && middleware.module?.endsWith('-body-parser'))
    return setField(run, event, 'body', parse(run, run.member(event, 'body', at), at));
  const value = middleware.kind === 'object' ? run.member(middleware, 'before', at) : middleware;
  if (!run.state || isNothing(value) || passesUnread(run, { value, at })) return;
  const answer = callLayer(run, { value, at }, [
    object({ event }, { get: () => undefined }),
    native(() => UNDEFINED),
  ]);
  branch(run, at, answer, (hasAnswered) => (hasAnswered ? halt(run) : UNDEFINED));
}

const createMiddy: Primitive = (made, run) => {
  const steps: { value: Value; at: Span }[] = [];
  const adding = (middlewareOf: (given: Value) => readonly Value[]): Value =>
    native((call) => {
      steps.push(...middlewareOf(argument(call, 0)).map((value) => ({ value, at: call.at })));
      return self;
    });
  const methods = {
    use: adding((given) => (given.kind === 'list' ? given.items : [given])),
    before: adding((before) => [object({ before })]),
    after: adding(() => []),
    onError: adding(() => []),
    handler: native((call) => {
      run.slot(handlers).set(self, argument(call, 0));
      return self;
    }),
  };
  const self: Instance = object(methods, {
    call(call) {
      const event = argument(call, 0);
      if (event.kind === 'object')
        for (const { value, at } of steps) runBefore(run, value, event, at);
      return run.call(run.slot(handlers).get(self) ?? UNDEFINED, call);
    },
  });
  run.slot(handlers).set(self, argument(made, 0));
  return self;
};

export const MIDDY = named('@middy/core: middy:', createMiddy);
