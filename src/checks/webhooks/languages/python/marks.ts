import type { Patterns } from '../patterns.js';

export const PYTHON_PATTERNS: Patterns = {
  routes:
    /@[\w.]+\.(?:route|post|api_route)\(|\.(?:route|post)\([^()\n]*\)\(|def (?:post|dispatch)\(|def \w+\(\s*(?:_?request|req|event|evt)\b|^class \w+\([^()]*(?:View|[hH]ook)|slack_bolt|SlackEventAdapter|add_(?:api_route|url_rule|post|routes?)\(|@(?:route|post|view_config|[\w.]*_endpoint)\(|allow_guest|cherrypy\.expose|def (?:do_POST|on_post)\(|\bRoute\(/m,
  root: /urlpatterns|(?:include_router|register_blueprint|add_(?:url_rule|api_route|resource|middleware|post|router|routes?)|web\.Application|\b(?:Flask|FastAPI|Quart|Starlette|Sanic|Chalice))\(|\.wsgi_app\b|\.before_(?:app_)?request|\.middleware\(|^(?:MIDDLEWARE|INSTALLED_APPS)\b/m,
  receiver:
    /def \w+\(\s*(?:\w+,\s*)?(?:_?req(?:uest)?\b|\w+: [\w.]*Request\b)|\brequest\.(?:get_)?(?:data|json|form|values)\b/,
};
