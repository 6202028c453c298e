// Small applications in each framework, from which the tests are put together.
import type { Files } from '../../../support/sandbox.js';
import { IS_SIGNED, py } from './samples.js';

const SIGNING = { 'signing.py': IS_SIGNED };
export const HEADER = 'request.headers.get("X-Hub-Signature-256")';
export const FLASK =
  'import store, functools\nfrom flask import *\nfrom flask import Blueprint, Flask, abort, request\nimport signing';
export const FLASK_GUARD = `if not signing.is_signed(request.data, ${HEADER}): abort(401)`;
export const FLASK_VIEW =
  'def receive():\n    store.save(request.json["head_commit"], request.headers["X-GitHub-Event"])\n    return ""';
export const DECORATOR = py`
  def check_signature(view):
      @functools.wraps(view)
      def wrapper(*args, **kwargs):
          ${FLASK_GUARD}
          return view(*args, **kwargs)
      return wrapper
`;
export const flask = (...lines: string[]) => ({
  ...SIGNING,
  'app.py': [FLASK, 'app = Flask(__name__)', ...lines].join('\n'),
});
export const POST = '@app.post("/hooks/github")';

export const BLUEPRINTS = {
  ...SIGNING,
  'shop/__init__.py':
    'from flask import Flask\ndef create_app(config=None):\n    app = Flask(__name__)\n    from .hooks import bp\n    app.register_blueprint(bp, url_prefix="/hooks")\n    return app',
  'shop/hooks/__init__.py':
    'from flask import Blueprint\nbp = Blueprint("hooks", __name__)\nfrom . import guards, views',
  'shop/hooks/guards.py': `${FLASK}\nfrom . import bp\n@bp.before_request\ndef guard():\n    ${FLASK_GUARD}`,
  'shop/hooks/views.py': `${FLASK}\nfrom shop.hooks import bp\n@bp.post("/github")\n${FLASK_VIEW}`,
};

export const FASTAPI =
  'import store, signing, json\nfrom typing import Annotated\nfrom fastapi import APIRouter, BackgroundTasks, Depends, FastAPI, Form, Header, HTTPException, Request';
export const CHECK = `async def check_signature(request: Request):\n    if not signing.is_signed(await request.body(), ${HEADER}): raise HTTPException(401)`;
export const fastapi = (...lines: string[]) => ({
  ...SIGNING,
  'app.py': [FASTAPI, 'app = FastAPI()', ...lines].join('\n'),
});
export const endpoint = (parameters: string, steps = 'pass') =>
  `async def receive(request: Request, ${parameters}):\n    ${steps}\n    store.save(await request.json())`;
export const VALID = `async def is_valid(request: Request): return signing.is_signed(await request.body(), ${HEADER})`;
export const ROUTERS = {
  ...SIGNING,
  'api/main.py': `${FASTAPI}\nfrom api.routes import hooks, users\n${CHECK}\napp = FastAPI()\napp.include_router(users.router)\napp.include_router(hooks.router, prefix="/v1", dependencies=[Depends(check_signature)])`,
  'api/routes/users.py': 'this does not parse (',
  'api/routes/hooks.py': `${FASTAPI}\nrouter = APIRouter(prefix="/hooks")\n@router.post("/github")\n${endpoint('')}`,
};

const DJANGO = py`
  import store, signing, json, functools
  from django.conf import settings
  from django.http import HttpResponse, HttpResponseForbidden
  from django.utils.decorators import method_decorator
  from django.views import View
  from django.views.decorators.csrf import csrf_exempt
  from rest_framework import decorators, permissions, views, viewsets
`;
const SIGNED = `signing.is_signed(request.body, ${HEADER})`;
export const REFUSE = `if not ${SIGNED}: return HttpResponseForbidden()`;
export const WORK = 'store.save(json.loads(request.body))';
export const WRAPPER = `def check_signature(view):\n    def wrapper(request, *args, **kwargs):\n        ${REFUSE}\n        return view(request, *args, **kwargs)\n    return wrapper`;
export const FUNCTION = `@csrf_exempt\ndef hook(request):\n    ${WORK}`;
export const METHOD = `    def post(self, request):\n        ${WORK}`;
export const PERMISSION = `class Signed(permissions.BasePermission):\n    def has_permission(self, request, view): return ${SIGNED}`;
export const KEYED = `import hmac\n@csrf_exempt\ndef hook(request):\n    wanted = hmac.new(settings.HOOK_SECRET.encode(), request.body, "sha256").hexdigest()\n    if not hmac.compare_digest("sha256=" + wanted, ${HEADER}): return HttpResponseForbidden()\n    ${WORK}`;

export function django(target: string, views: string[], more: Files = {}): Files {
  return {
    ...SIGNING,
    'site_/urls.py':
      'from django.urls import include, path\nurlpatterns = [path("hooks/", include("shop.urls"))]',
    'shop/__init__.py': '',
    'shop/urls.py': `from django.urls import re_path\nfrom . import views\nurlpatterns = []\nurlpatterns += [re_path(r"^github/$", ${target})]`,
    'shop/views.py': [DJANGO, ...views].join('\n'),
    ...more,
  };
}

export const byClass = (...views: string[]) => django('views.Hook.as_view()', views);
export const withMiddleware = (source: string) =>
  django('views.hook', [FUNCTION], {
    'site_/settings.py':
      'MIDDLEWARE = ["django.middleware.common.CommonMiddleware", "shop.guards.Guard"]',
    'shop/guards.py': `${DJANGO}\n${source}`,
  });
export const withSetting = (value: string) =>
  django('views.hook', [KEYED], {
    'site_/settings.py': `import os\nINSTALLED_APPS = []\nHOOK_SECRET = ${value}`,
  });

export const lambda = (steps: string) => ({
  ...SIGNING,
  'github_webhook.py': `import base64, json, store, signing\ndef lambda_handler(event, context):\n    ${steps}\n    return {"statusCode": 200}`,
});
