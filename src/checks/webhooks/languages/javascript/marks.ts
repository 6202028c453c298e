import type { Patterns } from '../patterns.js';

export const JAVASCRIPT_PATTERNS: Patterns = {
  server:
    /\bRouter\b|express|[fF]astify|[hH]ono\b|[kK]oa\b|\(\s*_?(?:req|request|ctx|c)\s*[,:)]|(?:pp|outer|erver|outes)\.(?:post|all)\b/,
  mountable:
    /\.(?:post|openapi)\s*[(<]|\.all\s*(?:<|\(\s*(?:['"`/]|\[\s*['"]))|(?:pp|outer|erver|outes)\.all\(|\.route\(\s*\{|\.on\(\s*\[?['"]POST|(?:pp|outer|erver)\.use\(/,
  routes:
    /@(?:Post|All)\(|\bonRequest(?:Post)?\b|createServer\(|\bserve\(|exports\.\w*[hH]andler\b|\bevent\.(?:body|headers)\b|export (?:const|(?:async )?function) (?:\w*[hH]andler|main|action|POST|ALL)\b|as POST\b|\{ POST\b|\bfetch(?:\(\s*_?req(?:uest)?\s*[,:)]|: (?:async|handle))|addEventListener\(.fetch|@slack\/bolt|create(?:Node|Web)Middleware|webhookCallback\(|functions-framework/,
  routePaths:
    /(?:^|\/)(?:pages\/api|server\/(?:api|routes))\/|^api\/|(?:^|\/)(?:route|\+server)\.[jt]s$/,
  root: /\bexpress\(\)|express['"]\)\(|[fF]astify(?:['"]\))?\(|new (?:OpenAPI)?(?:Hono|Koa)\b|NestFactory\.|\.forRoutes\(|APP_GUARD/,
  receiver:
    /\(\s*_?(?:req|request|httpRequest|c|ctx|context)\s*[,:)]|\b(?:req|request|ctx) =>|\(\s*\{[\w\s,:{}]{0,120}\b(?:req|request|headers)\s*[,}]|: (?:Http)?Request\b/,
};
