// Picks the files that are worth analysing. These patterns never decide a verdict.
import { getOrCreate, once } from '../../model/collections.js';
import type { MarkerKind } from '../../syntax/facts.js';
import { isGenerated } from '../../syntax/generated-paths.js';
import { languageOf } from '../../syntax/languages.js';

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

export type LanguageName = 'javascript' | 'python' | 'php';

interface Patterns {
  /** Routes that a root may mount. */
  mountable?: RegExp;
  /** What tells such a file from one whose `.post(…)` is a client's. */
  server?: RegExp;
  /** Routes that stand alone. */
  routes: RegExp;
  /** Paths at which any file is a route. */
  routePaths?: RegExp;
  root: RegExp;
  /** The parameters of a function that takes a request. */
  receiver?: RegExp;
}

const PATTERNS: Partial<Record<LanguageName, Patterns>> = {
  php: {
    mountable: /\$(?:app|group)->(?:post|any|map|group)\(/,
    routes:
      /Route::(?:post|any|match|resource|apiResource|group|prefix|middleware|controller|name|domain)|[rR]outer->(?:post|group|prefix|middleware)|loadRoutesFrom|Routing\\A(?:ttribute|nnotation)|function doParse\(|HttpFoundation\\(?:Request;|\{)|php:\/\/input|\$_(?:POST|REQUEST)\b|\$_SERVER\[.HTTP_(?!HOST|USER|REF)|getallheaders|^(?:<\?php )?(?:\$\w+ = )?(?:require|include)/m,
    root: /AppFactory::create|new \\?(?:Slim\\)?App\(|Bridge::create/,
  },
  python: {
    routes:
      /@[\w.]+\.(?:route|post|api_route)\(|\.(?:route|post)\([^()\n]*\)\(|def (?:post|dispatch)\(|def \w+\(\s*(?:_?request|req|event|evt)\b|^class \w+\([^()]*(?:View|[hH]ook)|slack_bolt|SlackEventAdapter|add_(?:api_route|url_rule|post|routes?)\(|@(?:route|post|view_config|[\w.]*_endpoint)\(|allow_guest|def (?:do_POST|on_post)\(|\bRoute\(/m,
    root: /urlpatterns|(?:include_router|register_blueprint|add_(?:url_rule|api_route|resource|middleware|post|router|routes?)|web\.Application|\b(?:Flask|FastAPI|Quart|Starlette|Sanic|Chalice))\(|\.wsgi_app\b|\.before_(?:app_)?request|\.middleware\(|^(?:MIDDLEWARE|INSTALLED_APPS)\b/m,
    receiver: /def \w+\(\s*(?:\w+,\s*)?(?:_?req(?:uest)?\b|\w+: [\w.]*Request\b)/,
  },
  javascript: {
    server:
      /\bRouter\b|express|[fF]astify|[hH]ono\b|[kK]oa\b|\(\s*_?(?:req|request|ctx|c)\s*[,:)]|(?:pp|outer|erver|outes)\.(?:post|all)\b/,
    mountable:
      /\.(?:post|openapi)\s*[(<]|\.all\s*(?:<|\(\s*(?:['"`/]|\[\s*['"]))|(?:pp|outer|erver|outes)\.all\(|\.route\(\s*\{|\.on\(\s*\[?['"]POST|(?:pp|outer|erver)\.use\(/,
    routes:
      /@(?:Post|All)\(|\bonRequest(?:Post)?\b|createServer\(|\bserve\(|exports\.\w*[hH]andler\b|\bevent\.(?:body|headers)\b|export (?:const|(?:async )?function) (?:\w*[hH]andler|main|action|POST|ALL)\b|as POST\b|\{ POST\b|\bfetch(?:\(\s*_?req(?:uest)?\s*[,:)]|: (?:async|handle))|addEventListener\(.fetch|@slack\/bolt|createNodeMiddleware|functions-framework/,
    routePaths:
      /(?:^|\/)(?:pages\/api|server\/(?:api|routes))\/|^api\/|(?:^|\/)(?:route|\+server)\.[jt]s$/,
    root: /\bexpress\(\)|express['"]\)\(|[fF]astify(?:['"]\))?\(|new (?:OpenAPI)?(?:Hono|Koa)\b|NestFactory\.|\.forRoutes\(|APP_GUARD/,
    receiver:
      /\(\s*_?(?:req|request|httpRequest|c|ctx|context)\s*[,:)]|\b(?:req|request|ctx) =>|\(\s*\{[\w\s,:{}]{0,120}\b(?:req|request|headers)\s*[,}]|: (?:Http)?Request\b/,
  },
};

const SPEAKS_OF_WEBHOOKS =
  /[wW]eb[hH]ook|WEBHOOK|-[sS]ignature|_SIGNATURE|[hH]mac|hub[._]challenge|slack_bolt/;
const READS_A_REQUEST =
  /\breq(?:uest)?(?:\.|->)(?:body|json|text|form|get_|data|values|POST|input|all|getContent)|\$request->|request\(\)->|\$_POST|php:\/\/input/;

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
    const signs = [mountable, routes, root, SPEAKS_OF_WEBHOOKS, READS_A_REQUEST];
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
    return name && PATTERNS[name]?.routePaths?.test(path) ? `${name}-route` : String(name);
  },
  async extract({ path, text }) {
    const patterns = patternsOf(path);
    if (!patterns || !mayHaveMark(patterns, path, text) || isMinified(text)) return 0;
    const isMountable = patterns.mountable?.test(text) && (patterns.server?.test(text) ?? true);
    const hasRoutes = isMountable || patterns.routePaths?.test(path) || patterns.routes.test(text);
    const mayTell = hasRoutes || READS_A_REQUEST.test(text);
    const tells = SPEAKS_OF_WEBHOOKS.test(text) || (mayTell && (await loadTells()).test(text));
    const isReceiver = tells && patterns.receiver?.test(text) && (await loadTells()).test(text);
    return (
      (isReceiver ? RECEIVER : 0) |
      (tells ? TELL : 0) |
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
