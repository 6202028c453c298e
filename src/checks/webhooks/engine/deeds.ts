// Whether a call into code that cannot be read changes anything, going by its name.
import { SIGNERS } from '../catalog/index.js';
import { argumentsOf, notePlaceholder, noteWork } from './observe.js';
import { isBody, isHeader, valuesIn } from './origins.js';
import type { Run } from './run.js';
import {
  optionsOf,
  stringOf,
  type Call,
  type External,
  type Origin,
  type Value,
} from './values.js';

export const PURE =
  /^(?:(?:is|has|to)(?![a-z])|tostring|tobytes|todict|format|stringify|encode|escape|test$|match$|exec$|sleep|delay|uuid|random|nanoid|eq$|and$|or$|pick|omit|redact|mask|saniti[sz]e|inspect$|split|trim|slice|substr|replace(?:All)?$|includes|startsWith|endsWith|[hH]eaders$|cookies$)|Error$|Exception$/;
export const LOOKUP =
  /^(?:find|get|select|first|fetch[A-Z_]|lookup|load|count|exists|where|filter|from$|limit|single|maybeSingle|collection|doc$|table|retrieve|list|connect|query$|createClient|objects|prepare|scalar|(?:all|one|one_or_none|unique|options|join|last|latest|exclude|distinct|atomic)$|order_?by|values_list|prefetch|populate|lean$|sort$|s(?:is)?members?$|hget|mget|ttl$)/i;
const SECRET_LOOKUP =
  /^_?(?:get|find|load|fetch|resolve|lookup)\w*(?:secret|signing_?key)s?(?:_?for\w*)?$/i;
const MUTATION = /create(?!Client)|update|delete|insert|upsert|remove|replace|modify/i;
const WRITING_STEP = /^(?:update|delete|insert|upsert|remove|updateTable|deleteFrom|insertInto)$/;
const SQL_VERB = /^\s*(select|insert|update|delete)\s/i;
const COMMAND = /^(?:child_process|next\/cache|execa|shelljs|subprocess)$/;
const STORING = /^(?:set(?:ex|nx)?|insert|create|save|put|upsert)$/i;
const ACTING = /^(?:insert|create|save|put|update|upsert|delete|remove|write|send|publish|query$)/;
const DELIVERY_ID = /delivery|(?:svix|webhook|event)-id$/;
const RECORD =
  /fail|error|invalid|unauthori[sz]ed|reject|mismatch|security|audit|alert|(?<!cata|b|dia)logs?(?![a-z])/i;

function isBuiltSelect(query: Value | undefined): boolean {
  return (
    !!query &&
    optionsOf(query).every((one) => one.kind === 'external' && one.path.includes('select'))
  );
}

/** A query builder names what it does early in its chain, and a statement in its first word. */
function readsByStatement(run: Run, callee: External, call: Call): boolean | undefined {
  const given = [...callee.calls.slice(-2), call].flatMap(({ args }) => args.slice(0, 1));
  const verbs = [...valuesIn(run, given)].flatMap(
    (value) => SQL_VERB.exec(stringOf(value) ?? '')?.[1] ?? [],
  );
  if (verbs.length > 0) return verbs.every((verb) => /select/i.test(verb));
  return callee.path.slice(-3).includes('select') || undefined;
}

function changesSomething(run: Run, callee: External, call: Call): boolean {
  const name = callee.path.at(-1) ?? '';
  if (callee.path.slice(-4).some((step) => WRITING_STEP.test(step))) return true;
  const isQuery = /^(?:query|execute|sql)$/.test(name) && call.args.length > 0;
  const onlyReads =
    readsByStatement(run, callee, call) ??
    (isQuery ? isBuiltSelect(call.args[0]) : LOOKUP.test(name) && !MUTATION.test(name));
  const choosesSecret = run.context.stack.some(({ definition }) =>
    SECRET_LOOKUP.test(definition.name ?? ''),
  );
  const isNew = call.isNew || run.language.className?.test(name);
  return !(isNew || SIGNERS.has(name) || onlyReads || choosesSecret || PURE.test(name));
}

/** A name, a caller's name or a text of the call that speaks of a failure. */
function recordOf(run: Run, callee: External, call: Call): string | undefined {
  const given = [...callee.calls, call].flatMap(argumentsOf);
  const words = [
    ...callee.path,
    ...run.context.stack.slice(1).map(({ definition }) => definition.name),
    ...[...valuesIn(run, given)].map(stringOf),
  ];
  return words.find((word) => RECORD.test(word ?? ''));
}

/** Whoever can mark a delivery as seen can have the genuine one dropped. */
function marksDelivery({ path }: External, origins: readonly Origin[]): boolean {
  return (
    STORING.test(path.at(-1) ?? '') &&
    origins.some((origin) => isHeader(origin) && DELIVERY_ID.test(origin.name ?? ''))
  );
}

/** In Node's older style, the call itself acts, and its callback only hears how that went. */
export function reportsByCallback({ module = '', path }: External): boolean {
  return COMMAND.test(module) || ACTING.test(path.at(-1) ?? '');
}

/** `origins` are those of the arguments. */
export function noteDeed(run: Run, callee: External, call: Call, origins: readonly Origin[]): void {
  const isCommand = COMMAND.test(callee.module ?? '');
  if (!isCommand && !changesSomething(run, callee, call)) return;
  const usesEvent = run.context.dependsOnEvent || [...origins, ...callee.origins].some(isBody);
  if (isCommand || usesEvent || marksDelivery(callee, origins))
    noteWork(run, call.at, recordOf(run, callee, call));
  else notePlaceholder(run, call.at);
}
