// Reading a database may only choose the secret, and writing to it is work.
import { noteWork } from '../../engine/observe.js';
import { callLogger, callOpaque } from '../../engine/opaque.js';
import { isBody, isSignatureOrigin, originsOf, valuesIn } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { named, namedIn } from '../../engine/tables.js';
import {
  REQUEST,
  external,
  stringOf,
  unknown,
  type Call,
  type Value,
} from '../../engine/values.js';

/** Methods of query builders and collections that change nothing. */
const READING =
  /^(?:with(?:Trashed|Count|outGlobalScopes?)?|(?:or|and)Where\w*|(?:left|inner|right)?[jJ]oin|order\w+|add(?:Select|OrderBy)|groupBy|latest|oldest|take|skip|value|pluck|sole|all|map|flatMap|reject|unique|values|keys|contains|doesntExist|only|except|fresh|refresh|lockForUpdate|createQuery(?:Builder)?|setParameters?|setMaxResults|fetch\w*|bound|fails|passes|errors)$/;

const STORING = /^(?:create|forceCreate|(?:first|update)OrCreate|insert\w*|updateOrInsert)$/;
const LOG_TABLE = /(?:Log|(?:^|_)log)s?(?![a-z])/;
const WRITING =
  /create|insert|update|delete|save|crement|truncate|touch|restore|tach|sync|each|chunk/i;

/** A method of the application's own in the midst of a query, such as `->active()`. */
function isScope(path: readonly string[]): boolean {
  const [before = '', name = ''] = path.slice(-2);
  return /^(?:query|(?:or)?[wW]here\w*)$/.test(before) && !WRITING.test(name);
}

/** A database that is given the signature only stores it, and refuses no request for it. */
function withoutSignature(run: Run, call: Call): Call {
  const args = call.args.map((value) => {
    const origins = originsOf(run, value);
    const others = origins.filter((origin) => !isSignatureOrigin(origin) && origin !== REQUEST);
    return others.length < origins.length ? unknown(others) : value;
  });
  return { ...call, args };
}

/** A row of a table of logs is no work. */
function logRow(run: Run, call: Call): Value {
  callLogger(run, call);
  return external(undefined, 'log');
}

const store: Primitive = (call, run, callee) => {
  const model = callee.self?.kind === 'class' ? callee.self.definition.name : undefined;
  const table = stringOf(callee.calls[0]?.args[0]);
  return LOG_TABLE.test(model ?? table ?? '')
    ? logRow(run, call)
    : callOpaque(run, callee, withoutSignature(run, call));
};

export const queryBuilder: Primitive = (call, run, callee) => {
  if (STORING.test(callee.path.at(-1) ?? '')) return store(call, run, callee);
  if (!READING.test(callee.path.at(-1) ?? '') && !isScope(callee.path)) return undefined;
  return callOpaque(run, { ...callee, path: [...callee.path.slice(0, -1), 'get'] }, call);
};

/** The SQL is an argument of this call, or of the `prepare` that came before it. */
const runStatement: Primitive = (call, run, callee) => {
  const [given] = call.args;
  const calls = [call, ...callee.calls, ...(given?.kind === 'external' ? given.calls : [])];
  const texts = [
    ...valuesIn(
      run,
      calls.flatMap(({ args }) => args),
    ),
  ].map(stringOf);
  const verb = texts
    .map((text) => /^\s*(select|insert|update|delete|replace)\b/i.exec(text ?? '')?.[1])
    .find(Boolean);
  if (!verb) return undefined;
  if (texts.some((text) => LOG_TABLE.test(/^\s*insert into\W+(\w+)/i.exec(text ?? '')?.[1] ?? '')))
    return logRow(run, call);
  return callOpaque(
    run,
    { ...callee, path: [...callee.path.slice(0, -1), verb.toLowerCase()] },
    /select/i.test(verb) ? call : withoutSignature(run, call),
  );
};

/** A model has been filled before it is saved, so the call itself is given nothing. */
const save: Primitive = (call, run, callee) => {
  const isFilled = callee.self ? originsOf(run, callee.self).some(isBody) : callee.calls[0]?.isNew;
  if (isFilled) noteWork(run, call.at);
  return undefined;
};

export const DATABASES: Record<string, Primitive> = {
  ...namedIn(
    '*',
    'exec execute executeQuery bindValue bindParam bind_param mysqli_query mysqli_prepare mysqli_stmt_bind_param pg_query pg_query_params',
    runStatement,
  ),
  '*:save': save,
  ...named('Doctrine:* App:*', queryBuilder),
  ...namedIn<Primitive>(
    '*',
    'fetch fetch_assoc fetch_object mysqli_fetch_assoc real_escape_string mysqli_real_escape_string quote',
    (call, run, callee) => callOpaque(run, { ...callee, path: ['get'] }, call),
  ),
};
