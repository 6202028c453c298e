import type { Patterns } from '../patterns.js';

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'));

const SERVER =
  /createServer\(|\bserve\(|\bfetch(?:\(\s*_?req(?:uest)?\s*[,:)]|: (?:async|handle))|addEventListener\(.fetch/;
const CLOUD_FUNCTION =
  /\bonRequest(?:Post)?\b|functions-framework|@vercel\/node|(?:exports(?:\.\w+)? ?=|export default) ?(?:async ?)?(?:function ?\w* ?)?\(_?(?:req|event)/;
const LAMBDA =
  /exports\.\w*[hH]andler\b|\bevent\.(?:body|headers)\b|\bbody\b[\w\s,]{0,80}\} ?= ?event\b/;
const ROUTE_EXPORT =
  /export (?:const|(?:async )?function) (?:\w*[hH]andler|main|action|POST|ALL)\b|as POST\b|\{ POST\b/;
const SDK_SERVER =
  /@slack\/(?:bolt|events-api)|create(?:Node|Web)Middleware|webhookCallback\(|@better-auth\/stripe|@polar-sh\/better-auth/;

export const JAVASCRIPT_PATTERNS: Patterns = {
  server:
    /\bRouter\b|express|[fF]astify|[hH]ono\b|[kK]oa\b|\bh3\b|polka|restify|\(\s*_?(?:req|request|ctx|c)\s*[,:)]|(?:pp|outer|erver|outes)\s*\.(?:post|all|route)\b/,
  mountable:
    /\.(?:post|openapi)\s*[(<]|\.all\s*(?:<|\(\s*(?:['"`/]|\[\s*['"]))|(?:pp|outer|erver|outes)\.all\(|\.route(?:<|\(\s*\{)|\.on\(\s*\[?['"]POST|(?:pp|outer|erver)\.use\(/,
  routes: anyOf(/@(?:Post|All)\(/, SERVER, CLOUD_FUNCTION, LAMBDA, ROUTE_EXPORT, SDK_SERVER),
  routePaths:
    /(?:^|\/)(?:pages\/api|server\/(?:api|routes))\/|^api\/|(?:^|\/)(?:route|\+server)\.[jt]s$/,
  root: /\bexpress\(\)|express['"]\)\(|[fF]astify(?:['"]\))?\(|new (?:OpenAPI)?(?:Hono|Koa)\b|NestFactory\.|\.forRoutes\(|APP_GUARD|new (?:App|Server|Application)\(\s*\[|onRequest\([^()]{0,200}(?:[aA]pp|[sS]erver|api)\s*\)|fastify[-/]autoload/,
  receiver:
    /\(\s*_?(?:req|request|httpRequest|c|ctx|context)\s*[,:)]|\b(?:req|request|ctx) =>|\(\s*\{[\w\s,:{}]{0,120}\b(?:req|request|headers)\s*[,}]|: (?:Http)?Request\b/,
};
