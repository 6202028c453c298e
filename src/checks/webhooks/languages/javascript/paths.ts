// The request's path, which stays itself when its query or its last slash is cut off.
import type { Method } from '../../engine/run.js';
import { input, list, stringOf, unknown, type Value } from '../../engine/values.js';
import { patternOf } from './regexps.js';

const isPath = (value: Value): boolean => value.kind === 'input' && value.part === 'path';

/** The parameter of a catch-all route, such as `[...path]`, only chooses between its own routes. */
export function parametersOf(route: string): Value {
  return route.includes('[...') ? unknown([input('path')]) : input('query');
}

export const PATH_METHODS: Record<string, Method> = {
  // A known path says nothing of the query that follows it in the address.
  includes: (self, { args }) =>
    (isPath(self) || stringOf(self)?.startsWith('/')) && /[?=]/.test(stringOf(args[0]) ?? '')
      ? unknown([input('query')])
      : undefined,
  split: (self, { args }) =>
    isPath(self) && stringOf(args[0]) === '?' ? list([self, input('query')]) : undefined,
  replace: (self, { args }, run) => {
    const cutsEnd = args[0] && patternOf(run, args[0])?.source.endsWith('$');
    return isPath(self) && cutsEnd ? self : undefined;
  },
};
