// The parts of a remedy that depend on the language, the framework or the provider.
import type { LanguageName } from './candidates.js';
import type { Provider } from './catalog/provider.js';

export interface Setting {
  provider: Provider;
  language: LanguageName;
  framework?: string;
}

const FETCH_BODY = 'read it once with `await request.text()`, and parse that text after the check';

/** By framework, and then by language. Each completes "To get the raw body, …". */
const RAW_BODY: Record<string, string> = {
  express:
    "mount `express.raw({ type: 'application/json' })` on this route, before any `express.json()`, and use `req.body`",
  fastify:
    'register `fastify-raw-body`, set `config: { rawBody: true }` on the route, and use `request.rawBody`',
  hono: 'use `await c.req.text()`',
  koa: 'use `ctx.request.rawBody`, which `@koa/bodyparser` keeps',
  nestjs: 'pass `{ rawBody: true }` to `NestFactory.create`, and use `req.rawBody`',
  'nextjs-pages':
    'export `config = { api: { bodyParser: false } }`, and read the stream with `await buffer(req)`',
  nuxt: 'use `await readRawBody(event)`',
  lambda: 'use `event.body`, decoded where `event.isBase64Encoded` is set',
  firebase: 'use `req.rawBody`',
  'node-http': 'collect the chunks of the request and join them with `Buffer.concat`',
  flask: 'use `request.get_data()`, before anything reads `request.form`',
  fastapi: 'use `await request.body()`',
  django: 'use `request.body`, before anything reads the stream',
  'django-rest-framework': 'use `request.body`, before anything reads `request.data`',
  'lambda python': 'use `event["body"]`, decoded where `event["isBase64Encoded"]` is set',
  aiohttp: 'use `await request.read()`',
  bottle: 'use `request.body.read()`',
  chalice: 'use `app.current_request.raw_body`',
  powertools: 'use `app.current_event.decoded_body`',
  azure: 'use `req.get_body()`',
  tornado: 'use `self.request.body`',
  falcon: 'use `req.bounded_stream.read()`',
  'http.server': 'use the bytes that `self.rfile.read` gives',
  litestar: 'use `await request.body()`',
  frappe: 'use `frappe.request.get_data()`',
  odoo: 'use `request.httprequest.get_data()`',
  'cloud-functions': 'use `request.get_data()`',
  laravel: 'use `$request->getContent()`',
  symfony: 'use `$request->getContent()`',
  slim: 'use `(string) $request->getBody()`',
  javascript: FETCH_BODY,
  python: 'use `request.body`, before anything reads the stream',
  php: "use `file_get_contents('php://input')`",
};

export const CONSTANT_TIME: Record<LanguageName, string> = {
  javascript: '`crypto.timingSafeEqual`, on two buffers whose lengths you have found equal',
  python: '`hmac.compare_digest`, on two byte strings',
  php: '`hash_equals`',
};

export const READ_SECRET: Record<LanguageName, string> = {
  javascript: '`process.env`',
  python: '`os.environ`',
  php: '`getenv()` or the configuration',
};

/** By framework. Each completes "If the check fails, …". */
const REFUSAL: Record<string, string> = {
  flask: 'call `abort(401)`',
  fastapi: 'raise `HTTPException(401)`',
  django: 'return `HttpResponse(status=401)`',
  'django-rest-framework': 'raise `PermissionDenied`',
  laravel: 'call `abort(401)`',
  symfony: "return `new Response('', 401)`",
  slim: 'return `$response->withStatus(401)`',
  php: 'call `http_response_code(401)` and then `exit`',
};

/** By framework. Each completes "Call the check, or …". */
const MOUNTING: Record<string, string> = {
  flask: 'put its decorator below the route decorator',
  fastapi: "add it to the route's `dependencies` with `Depends`",
  django: 'decorate the view with it',
  'django-rest-framework': "list it in the view's `permission_classes`",
};

export function mountingOf({ framework = '' }: Setting): string {
  return MOUNTING[framework] ?? "add it to this route's middleware";
}

export function refusalOf({ framework = '' }: Setting): string {
  return REFUSAL[framework] ?? 'return with a 401';
}

export function rawBodyAdvice({ framework = '', language }: Setting): string {
  return `To get the raw body, ${RAW_BODY[`${framework} ${language}`] ?? RAW_BODY[framework] ?? RAW_BODY[language]}.`;
}

export function schemeOf({ schemes: [scheme] = [] }: Provider): string | undefined {
  return (
    scheme && `the ${scheme.encoding} HMAC-${scheme.algorithm.toUpperCase()} of ${scheme.signed}`
  );
}

export function checkAdvice(setting: Setting): string {
  const { provider, language } = setting;
  const [sdk] = provider[language] ?? [];
  const [header] = provider.signatureHeaders ?? [];
  const offered = header ? `the ${header} header` : `what ${provider.name} sends`;
  if (provider.proof === 'token') {
    return `Before any work, compare ${offered} with your secret token using ${CONSTANT_TIME[language]}, and answer 401 if they differ.`;
  }
  const byHand = `compare ${offered} with ${schemeOf(provider) ?? 'the signature that you compute'}`;
  const call =
    language === 'php' ? sdk?.call.replace(/^([A-Z]\w*)\./, '$1::').replace('.', '->') : sdk?.call;
  const check = sdk
    ? `verify the request with \`${call}\` of ${sdk.from.replace(/-?\*$/, '')}`
    : byHand;
  const advice = `Before any work, ${check}, and ${refusalOf(setting)} if that fails.`;
  return provider.parsedBody === 'correct' ? advice : `${advice} ${rawBodyAdvice(setting)}`;
}
