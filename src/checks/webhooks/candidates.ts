// Picks the files that are worth analysing. These patterns never decide a verdict.
import { getOrCreate, once } from '../../model/collections.js';
import type { MarkerKind } from '../../syntax/facts.js';
import { isGenerated } from '../../syntax/generated-paths.js';
import { languageOf } from '../../syntax/languages.js';
import { JAVASCRIPT_PATTERNS } from './languages/javascript/marks.js';
import type { Patterns } from './languages/patterns.js';
import { PHP_PATTERNS } from './languages/php/marks.js';
import { PYTHON_PATTERNS } from './languages/python/marks.js';

/** It speaks of a webhook, a signature or a provider's events. */
export const TELL = 1;
/** It registers routes, or is one. */
export const ROUTES = 2;
/** It builds an application, and so may mount the routes of other files. */
export const ROOT = 4;
/** Its routes can be mounted by another file. */
export const MOUNTABLE = 8;
/** It shows a provider, and has a function that may take a request from a router that is not known. */
export const RECEIVER = 16;

/** It has a tell, and declares functions that any file may call without naming it. */
export const LIBRARY = 32;

export type LanguageName = 'javascript' | 'python' | 'php';

const PATTERNS: Record<LanguageName, Patterns> = {
  javascript: JAVASCRIPT_PATTERNS,
  python: PYTHON_PATTERNS,
  php: PHP_PATTERNS,
};

const SPEAKS_OF_WEBHOOKS =
  /[wW]eb[hH]ook|WEBHOOK|-[sS]ignature|_SIGNATURE|[hH]mac|hub[._]challenge|slack_bolt/;
const READS_A_REQUEST =
  /\breq(?:uest)?(?:\.|->)(?:body|json|text|form|get_|data|values|POST|input|all|getContent)|\$request->|request\(\)->|\$_POST|php:\/\/input/;

/** The end of a text such as `'invoice.paid'`. */
const NAMES_AN_EVENT =
  /\.(?:paid|completed|succeeded|created|updated|deleted|refunded|captured|COMPLETED)['"]/;

const loadTells = once(async () => (await import('./catalog/tells.js')).tellPattern());

export function languageNameOf(path: string): LanguageName | undefined {
  const language = languageOf(path);
  if (language === 'typescript') return path.endsWith('.d.ts') ? undefined : 'javascript';
  return language === 'component' || path.endsWith('.blade.php') ? undefined : language;
}

function patternsOf(path: string): Patterns | undefined {
  const name = languageNameOf(path);
  return name && PATTERNS[name];
}

/** A bundle that was committed outside any build folder: large, and a kilobyte to the line. */
function isMinified(text: string): boolean {
  return text.length > 100_000 && text.length / text.split('\n').length > 1000;
}

const anySign = new Map<Patterns, RegExp>();

/** Most files have no mark, and one pass tells that in half the time of five. */
function mayHaveMark(patterns: Patterns, path: string, text: string): boolean {
  const { mountable, routes, root, routePaths } = patterns;
  const pattern = getOrCreate(anySign, patterns, () => {
    const signs = [mountable, routes, root, SPEAKS_OF_WEBHOOKS, READS_A_REQUEST, NAMES_AN_EVENT];
    return new RegExp(signs.flatMap((sign) => sign?.source ?? []).join('|'), 'm');
  });
  return routePaths?.test(path) || pattern.test(text);
}

export const MARKER: MarkerKind = {
  id: 'webhook-marks',
  isMarker: true,
  appliesTo: (path) => patternsOf(path) !== undefined && !isGenerated(path),
  variantOf(path) {
    const name = languageNameOf(path);
    return name && PATTERNS[name].routePaths?.test(path) ? `${name}-route` : String(name);
  },
  async extract({ path, text }) {
    const patterns = patternsOf(path);
    if (!patterns || !mayHaveMark(patterns, path, text) || isMinified(text)) return 0;
    const isMountable = patterns.mountable?.test(text) && (patterns.server?.test(text) ?? true);
    const hasRoutes = isMountable || patterns.routePaths?.test(path) || patterns.routes.test(text);
    const mayTell = hasRoutes || READS_A_REQUEST.test(text) || NAMES_AN_EVENT.test(text);
    const showsProvider = once(async () => (await loadTells()).test(text));
    const tells = SPEAKS_OF_WEBHOOKS.test(text) || (mayTell && (await showsProvider()));
    const isReceiver = tells && patterns.receiver?.test(text) && (await showsProvider());
    return (
      (isReceiver ? RECEIVER : 0) |
      (tells ? TELL : 0) |
      (tells && patterns.library?.test(text) ? LIBRARY : 0) |
      (hasRoutes ? ROUTES : 0) |
      (isMountable ? MOUNTABLE : 0) |
      (patterns.root.test(text) ? ROOT : 0)
    );
  },
};

const TEST_FOLDER =
  /(?:^|\/)(?:tests?|__tests__|specs?|e2e|cypress|(?:__)?fixtures?(?:__)?|(?:__)?mocks?(?:__)?|testdata)\//i;
const TEST_FILE =
  /[.-](?:test|spec|mock|stories)\.\w+$|(?:^|\/)(?:test_[^/]*|tests|conftest)\.py$|_test\.py$|Test\.php$/;

export function isTestPath(path: string): boolean {
  return TEST_FOLDER.test(path) || TEST_FILE.test(path);
}
