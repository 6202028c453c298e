import type { FileTraits } from '../file-traits.js';
import { secretOf, valueAt, type Secret } from '../secret.js';
import { isPlaceholder } from '../values/placeholder.js';
import { couldBeInUse, isGeneratedPassword, isRealistic } from '../values/realistic.js';

/** People leave `@`, `#` and `/` in a password unescaped, so the host follows the last `@`. */
const URL_LOGIN =
  /:\/\/([^\s/:"'`<>?#]{0,128}):((?:(?!:\/\/)[^\s"'`<>\\]){1,256})@([\w.${}[\]-]{1,255})/g;
/** Go's MySQL driver, and Oracle's thin driver. */
const OTHER_LOGINS = [
  { mark: '@tcp(', pattern: /(?<![\w.-])([\w.-]{1,64}):([^\s"'`:]{1,128})@tcp\(([\w.-]*)/g },
  { mark: ':thin:', pattern: /:thin:(\w{1,64})\/([^\s"'`:]{1,128})@\/*([\w.-]*)/g },
];
const PORT_AND_PATH = /^(?:\d+|\$\{?\w+\}?|\{\w*\})[/?#,]/;
const NOT_IN_USE =
  /^[^.]*$|^(?:127|0)\.|[${]|(?:^|\.)(?:localhost|local|test|invalid|example|docker|host|hostname|domain|server)(?:\.\w+)?$|example|your/i;

function decodePercents(text: string): string {
  return text.replace(/%([2-7][\dA-F])/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

function isRealLogin(user: string, password: string, host: string, traits: FileTraits): boolean {
  if (PORT_AND_PATH.test(password) || password === user) return false;
  if (NOT_IN_USE.test(host)) {
    return isGeneratedPassword(password, traits) && isRealistic(password, 'password', traits);
  }
  const isWord = /^[a-z][a-zA-Z\d]+$/.test(password) && couldBeInUse(password, traits);
  return isWord || isRealistic(password, 'password', traits);
}

function* loginsOf(pattern: RegExp, text: string, traits: FileTraits): Generator<Secret> {
  for (const { 0: whole, 1: user = '', 2: password = '', 3: host = '', index } of text.matchAll(
    pattern,
  )) {
    const start = index + whole.lastIndexOf(`${password}@`);
    if (password === 'x-oauth-basic') {
      const token = valueAt(start - 1 - user.length, user);
      if (isRealistic(user, 'secret', traits)) yield secretOf('url-password', token);
    } else if (
      isRealLogin(user, decodePercents(password), host, traits) &&
      !isPlaceholder(password)
    ) {
      yield secretOf('url-password', valueAt(start, password));
    }
  }
}

export function findUrlLogins(text: string, traits: FileTraits): Secret[] {
  const others = OTHER_LOGINS.filter(({ mark }) => text.includes(mark)).map(
    ({ pattern }) => pattern,
  );
  return [URL_LOGIN, ...others].flatMap((pattern) => [...loginsOf(pattern, text, traits)]);
}
