// Notes in the trace what a request does.
import type { Span } from '../../../syntax/flow/form.js';
import { valuesIn } from './origins.js';
import type { Run } from './run.js';
import type { Leak, Signs, Site, Work } from './trace.js';
import { constant, object, stringOf, type Call, type Instance, type Value } from './values.js';

const STATUS_FIELD = /^status(?:_?code)?$/i;
const ERROR_STATUS_NAME =
  /(?:^|_)[45]\d\d|bad_?request|unauthori[sz]ed|forbidden|not_?found|server_?error|not_?allowed/i;

export function siteOf(run: Run, at: Span): Site {
  return { at, stack: run.context.stack };
}

/** Undefined at start-up, which shows nothing about one route. */
export function signsOf(run: Run): Signs | undefined {
  const { phase } = run.context;
  if (phase === 'setup') return undefined;
  return phase === 'shared' ? run.trace.sharedSigns : run.trace.signs;
}

/** This point of the request, if it is one at which the handler's own code runs. */
export function pointOf(run: Run, at: Span): Work | undefined {
  const { state, context } = run;
  if (!state || state.hasPassedOn || context.phase !== 'request') return undefined;
  const { stack, isInCatch } = context;
  const key = `${stack.at(-1)?.key ?? ''}/${at.start}`;
  return {
    at,
    stack,
    state,
    key,
    isInCatch,
    branchCount: run.trace.branches.size,
    record: undefined,
  };
}

export function notePlaceholder(run: Run, at: Span): void {
  const point = pointOf(run, at);
  if (point) run.trace.placeholders.push(point);
}

export function noteWork(run: Run, at: Span, record?: string): void {
  const work = pointOf(run, at);
  if (!work) return;
  work.record = record;
  run.trace.works.push(work);
  run.state = { ...work.state, works: [...work.state.works, work] };
}

/** `reason` completes "the analysis stopped where…". */
export function noteEscape(run: Run, at: Span, reason: string): void {
  if (!run.state || run.context.phase === 'setup') return;
  const escape = { ...siteOf(run, at), reason };
  run.trace.escapes.push(escape);
  run.state = { ...run.state, escape: run.state.escape ?? escape };
}

/** A path ends here without a throw, so its work stands. */
export function noteEnding(run: Run): void {
  for (const work of run.state?.works ?? []) run.trace.accepted.add(work);
}

/** The response has an error status. Work that leads only to this is bookkeeping. */
export function refuse(run: Run): void {
  if (run.state) run.state = { ...run.state, isRefused: true, works: [] };
}

/** Refuses if `status` is one of failure, as a number or by a name such as `FORBIDDEN`. */
export function noteStatus(run: Run, status: Value): void {
  const value = run.force(status);
  const code = value.kind === 'constant' ? Number(value.value) : 0;
  const isNamedError = value.kind === 'external' && ERROR_STATUS_NAME.test(value.path.at(-1) ?? '');
  if ((code >= 400 && code < 600) || isNamedError) refuse(run);
}

export function noteField(run: Run, name: string, value: Value): void {
  if (STATUS_FIELD.test(name) && run.context.phase !== 'setup') noteStatus(run, value);
}

export const startUpLeaks = (): Leak[] => [];

export function noteOutput(run: Run, to: Leak['to'], at: Span, values: readonly Value[]): void {
  const isStarting = run.context.phase === 'setup';
  if (!run.state || (isStarting && to !== 'log')) return;
  const leaks = isStarting ? run.slot(startUpLeaks) : run.trace.leaks;
  // No file is read for the sake of a line in the start-up's log.
  const given = isStarting ? values : values.map((one) => run.force(one));
  for (const value of valuesIn(run, given)) {
    const isSensitive = value.kind === 'setting' || value.kind === 'digest';
    if (isSensitive) leaks.push({ ...siteOf(run, at), to, value });
    const reply = to === 'response' ? stringOf(value) : undefined;
    if (reply) signsOf(run)?.replies.add(reply.replace(/>\s+</g, '><'));
  }
}

export function argumentsOf(call: Call): Value[] {
  return call.named ? [...call.args, ...Object.values(call.named)] : call.args;
}

/** Models a call that builds or sends a response, and gives a response that can be chained. */
export function respond(run: Run, call: Call): Instance {
  const values = argumentsOf(call);
  noteOutput(run, 'response', call.at, values);
  for (const value of values) noteStatus(run, value);
  return response(run);
}

/** A response, on which every method sends something and every field can be set. */
export function response(run: Run, fields: Record<string, Value> = {}): Instance {
  const self: Instance = object(fields, {
    role: 'response',
    get(key) {
      if (/^(?:headersSent|sent|writableEnded|finished)$/.test(key))
        return constant(run.state?.isRefused);
      if (ERROR_STATUS_NAME.test(key)) refuse(run);
      return self;
    },
    set: (key, value, at) => {
      noteField(run, key, value);
      if (key === 'body') noteOutput(run, 'response', at, [value]);
    },
    call(call) {
      respond(run, call);
      return self;
    },
  });
  return self;
}
