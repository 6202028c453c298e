import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import type { Files } from '../../../support/sandbox.js';
import { addRows } from '../verdicts.js';
import { IGNORED, IS_SIGNED, MISSING, VERIFIED, py } from './samples.js';

const program = (...lines: string[]): Files => ({
  'signing.py': IS_SIGNED,
  'app.py': ['import json, os, signing, store', ...lines].join('\n'),
});
const IS_GENUINE = 'signing.is_signed(request.body, request.headers.get("X-Hub-Signature-256"))';
const WORK = 'store.save(request.headers["X-GitHub-Event"], request.data)';

const wsgi = (refusal: string): Files =>
  program(py`
    from flask import Flask, request
    from werkzeug.middleware.proxy_fix import ProxyFix
    class Gate:
        def __init__(self, inner): self.inner = inner
        def __call__(self, environ, start_response):
            if environ.get("PATH_INFO", "").startswith("/hooks"):
                if not signing.is_signed(environ["wsgi.input"].read(), environ.get("HTTP_X_HUB_SIGNATURE_256")):
                    ${refusal}
            return self.inner(environ, start_response)
    app = Flask(__name__)
    app.wsgi_app = ProxyFix(Gate(app.wsgi_app))
    @app.post("/hooks/hub")
    def receive(): ${WORK}
  `);

const asgi = (prefix: string): Files =>
  program(py`
    from fastapi import FastAPI, Request, Response
    class Gate:
        def __init__(self, app, prefix): self.app, self.prefix = app, prefix
        async def __call__(self, scope, receive, send):
            if scope["type"] == "http" and scope["path"].startswith(self.prefix):
                body, more = b"", True
                while more:
                    message = await receive()
                    body += message.get("body", b"")
                    more = message.get("more_body")
                if not signing.is_signed(body, dict(scope["headers"]).get(b"x-hub-signature-256")):
                    return await Response(status_code=401)(scope, receive, send)
            await self.app(scope, receive, send)
    app = FastAPI()
    app.add_middleware(Gate, prefix="${prefix}")
    @app.post("/hooks/hub")
    async def receive(request: Request):
        store.save(request.headers["X-GitHub-Event"], await request.json())
  `);

const rest = (defaults: string, ...members: string[]): Files => ({
  ...program(py`
    from rest_framework import permissions, views
    import policies
    class Hub(views.APIView):
        ${members.join('\n')}
        def post(self, request): ${WORK}
  `),
  'policies.py': py`
    import signing
    class Signed:
        def has_permission(self, request, view): return ${IS_GENUINE}
        def authenticate(self, request): return ("hub", None) if ${IS_GENUINE} else None
  `,
  'site/settings.py': `INSTALLED_APPS = []\nREST_FRAMEWORK = {"DEFAULT_PERMISSION_CLASSES": ["${defaults}"]}`,
});
const ALLOW = 'rest_framework.permissions.AllowAny';
const AUTHENTICATOR = 'authentication_classes = [policies.Signed]';

addRows(test, [
  ['WSGI middleware', wsgi('return [start_response("401 No", [])]'), VERIFIED],
  ['WSGI middleware that goes on', wsgi('start_response("401 No", [])'), IGNORED],
  [
    'WSGI middleware around an application that is imported',
    {
      ...program(py`
        from flask import Flask, request
        app = Flask(__name__)
        @app.post("/hooks/hub")
        def receive(): ${WORK}
      `),
      'wsgi.py': 'from app import app\nimport proxies\napp.wsgi_app = proxies.Fix(app.wsgi_app)',
    },
    MISSING,
  ],
  ['ASGI middleware', asgi('/hooks'), VERIFIED],
  ['ASGI middleware for other paths', asgi('/api'), MISSING],
  ['a default permission', rest('policies.Signed'), VERIFIED],
  [
    'a default permission that is replaced',
    rest('policies.Signed', 'permission_classes = []'),
    MISSING,
  ],
  [
    'permissions from a method',
    rest(ALLOW, 'def get_permissions(self): return [policies.Signed()]'),
    VERIFIED,
  ],
  [
    'an authenticator that gives no user, where one is needed',
    rest('rest_framework.permissions.IsAuthenticated', AUTHENTICATOR),
    VERIFIED,
  ],
  [
    'an authenticator that gives no user, where none is needed',
    rest(ALLOW, AUTHENTICATOR),
    IGNORED,
  ],
]);

test('a prefix that cannot be worked out is left out of the route', async () => {
  const files = program(py`
    import fastapi, versions
    router = fastapi.APIRouter(prefix=versions.latest() + "/hooks")
    @router.post("/github")
    def receive(event: dict): store.save(event)
  `);
  const { handlers } = await examine('webhooks', files);
  assert.equal(handlers[0]?.route, '/hooks/github');
});

test.run();
