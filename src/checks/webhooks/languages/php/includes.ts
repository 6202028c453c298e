// `require` and `include`.
import { nameOf } from '../../../../model/paths.js';
import type { Span } from '../../../../syntax/flow/form.js';
import { includedFile } from '../../../../syntax/php/resolve.js';
import { eachOf, write } from '../../engine/control.js';
import { argument } from '../../engine/data.js';
import { noteEscape, noteWork } from '../../engine/observe.js';
import { isEventOrigin, originsOf, read } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import {
  FALSE,
  TRUE,
  external,
  object,
  optionsOf,
  stringOf,
  type Cell,
  type Scope,
  type Value,
} from '../../engine/values.js';
import { getOrCreate } from '../../../../model/collections.js';
import { requiredFiles, scriptOf } from './symbols.js';

/** Packages, whether Composer installed them or they were copied in. */
const LIBRARY = /(?:^|\/)(?:vendor|[\w.]+-php(?:-[\w.]+)?|phpmailer)\/|wp-load\.php$/i;
const LIKELY_CHECK = /verif|signature|hmac|auth|guard|secur/i;

/** Whether each file has run on this path, for `require_once`. */
const hasRun = (): Map<string, Cell> => new Map();

/** Runs a file's top level. Undefined where it does not parse. */
export function runScript(run: Run, path: string, at: Span, scope?: Scope): Value | undefined {
  const script = scriptOf(run, path, scope);
  if (!script) return undefined;
  run.slot(requiredFiles).add(path);
  write(
    run,
    getOrCreate(run.slot(hasRun), path, () => ({ value: FALSE })),
    TRUE,
  );
  // A script has the whole request at hand, as a function that is given it does.
  return run.call(script, { at, args: [object({}, { role: 'request' })] });
}

export function hasScriptRun(run: Run, path: string): boolean {
  const cell = run.slot(hasRun).get(path);
  return !!cell && read(run, cell) === TRUE;
}

/** The file that a computed path names. Only the end of the path need be known. */
export function fileAt(run: Run, target: Value, at: Span): string | undefined {
  const isTail = target.kind === 'text';
  const written = stringOf(isTail ? target.parts.at(-1) : target);
  if (written === undefined || LIBRARY.test(written)) return undefined;
  return run.ask(`include ${at.path} ${isTail} ${written}`, (project) =>
    Promise.resolve(includedFile(project, [at.path, run.entry], written, isTail)),
  );
}

function includeUnread(run: Run, target: Value, at: Span): Value {
  const written = stringOf(target.kind === 'text' ? target.parts.at(-1) : target) ?? '';
  const stem = nameOf(written).replace(/\..*/, '');
  if (originsOf(run, target).some(isEventOrigin)) noteWork(run, at);
  else if (stem === '') noteEscape(run, at, 'a file is included whose name is computed');
  else if (LIKELY_CHECK.test(stem) && !LIBRARY.test(written))
    noteEscape(run, at, `${stem}.php is included, which is not in the repository`);
  // What such a file returns is nearly always the settings.
  return external(undefined, 'config');
}

function include(isOnce: boolean): Primitive {
  return (call, run) => {
    const here = argument(call, 1);
    const scope = here.kind === 'function' ? here.scope : undefined;
    return eachOf(run, optionsOf(argument(call, 0)), (target) => {
      const path = fileAt(run, target, call.at);
      if (!path) return includeUnread(run, target, call.at);
      if (isOnce && hasScriptRun(run, path)) return TRUE;
      const result = runScript(run, path, call.at, scope);
      if (!result) noteEscape(run, call.at, `${path} is included, which does not parse`);
      return result ?? external(undefined, 'config');
    });
  };
}

export const INCLUDES: Record<string, Primitive> = {
  ':require': include(false),
  ':require_once': include(true),
};
