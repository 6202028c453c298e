import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import type { Files } from '../../../support/sandbox.js';
import { addRows } from '../verdicts.js';
import {
  BLUEPRINTS,
  CHECK,
  DECORATOR,
  FASTAPI,
  FLASK,
  FLASK_GUARD,
  FLASK_VIEW,
  FUNCTION,
  HEADER,
  KEYED,
  METHOD,
  PERMISSION,
  POST,
  REFUSE,
  ROUTERS,
  VALID,
  WORK,
  WRAPPER,
  byClass,
  django,
  endpoint,
  fastapi,
  flask,
  lambda,
  withMiddleware,
  withSetting,
} from './applications.js';
import {
  IGNORED,
  LATE,
  MISSING,
  NOT_RAW,
  REVIEW,
  UNREACHABLE,
  UNSET,
  VERIFIED,
} from './samples.js';

addRows(test, [
  [
    'Flask: a decorator below the route',
    flask(DECORATOR, POST, '@check_signature', FLASK_VIEW),
    VERIFIED,
  ],
  [
    'Flask: a decorator above the route',
    flask(DECORATOR, '@check_signature', POST, FLASK_VIEW),
    UNREACHABLE,
  ],
  [
    'Flask: a decorator of an unknown package',
    flask('import hookcheck', POST, '@hookcheck.signed', FLASK_VIEW),
    REVIEW,
  ],
  [
    'Flask: before_request aborts',
    flask(`@app.before_request\ndef guard():\n    ${FLASK_GUARD}`, POST, FLASK_VIEW),
    VERIFIED,
  ],
  [
    'Flask: before_request answers',
    flask(
      `@app.before_request\ndef guard():\n    if not signing.is_signed(request.data, ${HEADER}): return "no", 401`,
      POST,
      FLASK_VIEW,
    ),
    VERIFIED,
  ],
  [
    'Flask: before_request for the endpoint',
    flask(
      `@app.before_request\ndef guard():\n    if request.endpoint != "receive": return\n    ${FLASK_GUARD}`,
      POST,
      FLASK_VIEW,
    ),
    VERIFIED,
  ],
  [
    'Flask: before_request for another path',
    flask(
      `@app.before_request\ndef guard():\n    if not request.path.startswith("/api"): return\n    ${FLASK_GUARD}`,
      POST,
      FLASK_VIEW,
    ),
    UNREACHABLE,
  ],
  ['Flask: a route for GET', flask('@app.route("/hooks/github")', FLASK_VIEW)],
  [
    'Flask: a MethodView with decorators',
    flask(
      DECORATOR,
      'from flask.views import MethodView\nclass Hook(MethodView):\n    decorators = [check_signature]\n    def post(self): store.save(request.json)',
      'app.add_url_rule("/hooks/github", view_func=Hook.as_view("hook"))',
    ),
    VERIFIED,
  ],
  [
    'Flask: a RESTful resource',
    flask(
      'from flask_restful import Api, Resource\nclass Hook(Resource):\n    def post(self): store.save(request.json)',
      'Api(app).add_resource(Hook, "/hooks/github")',
    ),
    MISSING,
  ],
  [
    'Flask: the form is read before the bytes',
    flask(
      POST,
      `def receive():\n    event = request.form["payload"]\n    if not signing.is_signed(request.get_data(), ${HEADER}): abort(401)\n    store.save(event)`,
    ),
    NOT_RAW,
  ],
  [
    'Flask: request.data is empty for a form',
    flask(POST, `def receive():\n    ${FLASK_GUARD}\n    store.save(request.form["payload"])`),
    NOT_RAW,
  ],
  [
    'Flask: a secret in the path',
    flask(
      'import os\n@app.post("/" + os.environ["BOT_TOKEN"])\ndef update():\n    store.save(request.json["update_id"], request.json["message"]["chat"]["id"])',
    ),
    'telegram verified',
  ],
  [
    "Flask: Discord's decorator",
    flask(
      'from discord_interactions import verify_key_decorator\n@app.post("/interactions")\n@verify_key_decorator("ab")\ndef answer(): store.save(request.json)',
    ),
    'discord verified',
  ],
  [
    'Flask: Bolt with its check turned off',
    flask(
      'from slack_bolt import App\nfrom slack_bolt.adapter.flask import SlackRequestHandler\nbolt = SlackRequestHandler(App(request_verification_enabled=False))\n@app.post("/slack/events")\ndef events(): return bolt.handle(request)',
    ),
    'slack not-verified verification-bypass:critical',
  ],
  [
    "Flask: a file's name makes no handler of its other routes",
    {
      'stripe_webhooks.py': `${FLASK}\napp = Flask(__name__)\n@app.post("/checkout")\ndef pay(): store.save(request.json)`,
    },
  ],
  [
    'Bolt on its own',
    {
      'bot.py':
        'from slack_bolt import App\napp = App()\nif __name__ == "__main__": app.start(3000)',
    },
    'slack verified',
  ],
  [
    'Bolt in socket mode',
    {
      'bot.py':
        'from slack_bolt import App\nfrom slack_bolt.adapter.socket_mode import SocketModeHandler\nSocketModeHandler(App()).start()',
    },
  ],
]);

addRows(test, [
  ['Flask: a guard of the blueprint in another file', BLUEPRINTS, VERIFIED],
  ['FastAPI: a dependency of the mount', ROUTERS, VERIFIED],
  [
    'FastAPI: a dependency of the route',
    fastapi(
      CHECK,
      '@app.post("/hooks/github", dependencies=[Depends(check_signature)])',
      endpoint(''),
    ),
    VERIFIED,
  ],
  [
    'FastAPI: an annotated alias',
    fastapi(
      CHECK,
      'Signed = Annotated[None, Depends(check_signature)]',
      POST,
      endpoint('_: Signed'),
    ),
    VERIFIED,
  ],
  ['FastAPI: a dependency that is not used', fastapi(CHECK, POST, endpoint('')), UNREACHABLE],
  [
    'FastAPI: a dependency whose answer is not tested',
    fastapi(VALID, POST, endpoint('ok: bool = Depends(is_valid)')),
    IGNORED,
  ],
  [
    'FastAPI: a check that is not awaited',
    fastapi(CHECK, POST, endpoint('', 'check_signature(request)')),
    IGNORED,
  ],
  [
    'FastAPI: a coroutine is true',
    fastapi(VALID, POST, endpoint('', 'if not is_valid(request): raise HTTPException(401)')),
    IGNORED,
  ],
  [
    'FastAPI: an instance as a dependency',
    fastapi(
      `class Check:\n    async def __call__(self, request: Request, x_hub_signature_256: Annotated[str, Header()]):\n        if not signing.is_signed(await request.body(), x_hub_signature_256): raise HTTPException(401)`,
      POST,
      endpoint('_=Depends(Check())'),
    ),
    VERIFIED,
  ],
  [
    'FastAPI: an optional header skips the check',
    fastapi(
      POST,
      endpoint(
        'sent: str | None = Header(None, alias="X-Hub-Signature-256")',
        'if sent and not signing.is_signed(await request.body(), sent): raise HTTPException(401)',
      ),
    ),
    'github not-verified verification-bypass:critical',
  ],
  [
    'FastAPI: a required header is always there',
    fastapi(
      POST,
      endpoint(
        'x_hub_signature_256: str = Header(...)',
        'if x_hub_signature_256 is not None and not signing.is_signed(await request.body(), x_hub_signature_256): raise HTTPException(401)',
      ),
    ),
    VERIFIED,
  ],
  [
    'FastAPI: a model that is serialised again',
    fastapi(
      'from pydantic import BaseModel\nclass Push(BaseModel):\n    ref: str',
      POST,
      endpoint(
        'push: Push',
        `if not signing.is_signed(push.model_dump_json().encode(), ${HEADER}): raise HTTPException(401)`,
      ),
    ),
    NOT_RAW,
  ],
  [
    'FastAPI: a form consumes the stream',
    fastapi(CHECK, POST, endpoint('payload: str = Form()', 'await check_signature(request)')),
    NOT_RAW,
  ],
  [
    'FastAPI: a task is added before the check',
    fastapi(
      VALID,
      POST,
      endpoint(
        'tasks: BackgroundTasks',
        'tasks.add_task(store.save, await request.json())\n    if not await is_valid(request): return {}',
      ),
    ),
    LATE,
  ],
  [
    'FastAPI: middleware for a prefix',
    fastapi(
      CHECK,
      '@app.middleware("http")\nasync def guard(request, call_next):\n    if request.url.path.startswith("/hooks"): await check_signature(request)\n    return await call_next(request)',
      POST,
      endpoint(''),
    ),
    VERIFIED,
  ],
  [
    'FastAPI: a middleware class',
    fastapi(
      CHECK,
      'from starlette.middleware.base import BaseHTTPMiddleware\nclass Guard(BaseHTTPMiddleware):\n    async def dispatch(self, request, call_next):\n        await check_signature(request)\n        return await call_next(request)\napp.add_middleware(Guard)',
      POST,
      endpoint(''),
    ),
    VERIFIED,
  ],
  [
    'FastAPI: ASGI middleware passes the request on',
    fastapi(
      CHECK,
      'def limiter(app): return app\napp.add_middleware(limiter)',
      POST,
      endpoint('_=Depends(check_signature)'),
    ),
    VERIFIED,
  ],
  [
    'FastAPI: a router that a class builds',
    fastapi(
      `class Hooks:\n    def __init__(self):\n        self.router = APIRouter()\n        self.router.add_api_route("/hooks/github", self.receive, methods=["POST"])\n    async def receive(self, event: dict): store.save(event)`,
    ),
    MISSING,
  ],
  [
    'FastAPI: a redirect that reads nothing',
    {
      'github_webhook.py': `${FASTAPI}\nrouter = APIRouter()\n@router.post("/")\ndef moved(): return store.redirect("/new")`,
    },
  ],
  [
    'FastAPI: a database session is no login',
    fastapi(
      'from sqlalchemy.orm import Session\nfrom db import open_session',
      '@app.post("/hooks/partner")\ndef receive(event: dict): Session().add(event)',
    ),
    'generic manual-review',
  ],
]);

addRows(test, [
  ['Django: only the URL names the provider', django('views.hook', [FUNCTION]), MISSING],
  [
    'Django: a wrapper in the table',
    django('views.check_signature(views.hook)', [WRAPPER, FUNCTION]),
    VERIFIED,
  ],
  [
    'Django: a page for users',
    django('views.hook', [
      `from django.contrib.auth.decorators import login_required\n@login_required\ndef hook(request): ${WORK}`,
    ]),
  ],
  [
    'Django: a decorated method',
    byClass(WRAPPER, `class Hook(View):\n    @method_decorator(check_signature)\n${METHOD}`),
    VERIFIED,
  ],
  [
    'Django: a decorated class',
    byClass(
      WRAPPER,
      `@method_decorator([csrf_exempt, check_signature], name="dispatch")\nclass Hook(View):\n${METHOD}`,
    ),
    VERIFIED,
  ],
  [
    'Django: a mixin',
    byClass(
      `class Signed:\n    def dispatch(self, request, *args, **kwargs):\n        ${REFUSE}\n        return super().dispatch(request, *args, **kwargs)`,
      `class Hook(Signed, View):\n${METHOD}`,
    ),
    VERIFIED,
  ],
  [
    'Django: a mixin after View never runs',
    byClass(
      `class Signed:\n    def dispatch(self, request, *args, **kwargs):\n        ${REFUSE}\n        return super().dispatch(request, *args, **kwargs)`,
      `@method_decorator(csrf_exempt, name="dispatch")\nclass Hook(View, Signed):\n${METHOD}`,
    ),
    UNREACHABLE,
  ],
  [
    'Django: middleware',
    withMiddleware(
      `class Guard:\n    def __init__(self, get_response): self.get_response = get_response\n    def __call__(self, request):\n        if request.path.startswith("/hooks/"):\n            ${REFUSE}\n        return self.get_response(request)`,
    ),
    VERIFIED,
  ],
  [
    'Django: a hook of middleware',
    withMiddleware(
      `from django.utils.deprecation import MiddlewareMixin\nclass Guard(MiddlewareMixin):\n    def process_request(self, request):\n        ${REFUSE}`,
    ),
    VERIFIED,
  ],
  ['Django: a setting from the environment', withSetting('os.environ["HOOK_SECRET"]'), VERIFIED],
  ['Django: a setting with a fallback', withSetting('os.getenv("HOOK_SECRET", "")'), UNSET],
  [
    'Django: a stored row checks itself',
    django('views.hook', [
      `from django.db import models\nclass Delivery(models.Model):\n    def is_valid(self): return signing.is_signed(self.body, self.header)\n@csrf_exempt\ndef hook(request):\n    row = Delivery.objects.create(body=request.body, header=${HEADER})\n    if not row.is_valid(): return HttpResponse(status=400)\n    ${WORK}`,
    ]),
    VERIFIED,
  ],
  [
    'Django: a model is saved before the check',
    django('views.hook', [
      `from django.db import models\nclass Push(models.Model): pass\n@csrf_exempt\ndef hook(request):\n    Push(ref=json.loads(request.body)["ref"]).save()\n    ${REFUSE}`,
    ]),
    LATE,
  ],
  [
    'Django: a setting in the log',
    django('views.hook', [
      KEYED.replace('    wanted =', '    print({"key": settings.HOOK_SECRET})\n$&'),
    ]),
    'github verified secret-logged:high',
  ],
  [
    'Django: checks that reflection finds',
    byClass(
      `@method_decorator(csrf_exempt, name="dispatch")\nclass Hook(View):\n    def post(self, request):\n        for one in self.__class__.__mro__: one.run(self, request)\n        ${WORK}`,
    ),
    REVIEW,
  ],
  [
    'REST framework: a permission',
    byClass(PERMISSION, `class Hook(views.APIView):\n    permission_classes = [Signed]\n${METHOD}`),
    VERIFIED,
  ],
  [
    'REST framework: a permission that is not listed',
    byClass(
      PERMISSION,
      `class Hook(views.APIView):\n    permission_classes = [permissions.AllowAny]\n${METHOD}`,
    ),
    UNREACHABLE,
  ],
  [
    'REST framework: a function with a permission',
    django('views.hook', [
      PERMISSION,
      `@decorators.api_view(["POST"])\n@decorators.permission_classes([Signed])\ndef hook(request): ${WORK}`,
    ]),
    VERIFIED,
  ],
  [
    'REST framework: the data is read before the bytes',
    byClass(
      `class Hook(views.APIView):\n    def post(self, request):\n        event = request.data\n        ${REFUSE}\n        store.save(event)`,
    ),
    NOT_RAW,
  ],
  [
    'REST framework: an action of a view set',
    django(
      'views.hook',
      [
        PERMISSION,
        `class Hooks(viewsets.ViewSet):\n    @decorators.action(detail=False, methods=["post"], permission_classes=[Signed])\n    def github(self, request): ${WORK}`,
      ],
      {
        'shop/urls.py':
          'from rest_framework.routers import DefaultRouter\nfrom .views import Hooks\nrouter = DefaultRouter()\nrouter.register("in", Hooks)\nurlpatterns = router.urls',
      },
    ),
    VERIFIED,
  ],
]);

addRows(test, [
  [
    'Lambda: headers in lower case',
    lambda(
      'headers = {k.lower(): v for k, v in (event.get("headers") or {}).items()}\n    body = base64.b64decode(event["body"]) if event.get("isBase64Encoded") else event["body"].encode()\n    if not signing.is_signed(body, headers.get("x-hub-signature-256")): return {"statusCode": 401}\n    store.save(json.loads(body))',
    ),
    VERIFIED,
  ],
  [
    'Lambda: one of several paths',
    lambda(
      'if event["path"] != "/hooks/github": return {"statusCode": 404}\n    store.save(json.loads(event["body"]))',
    ),
    MISSING,
  ],
  ['Lambda: no check', lambda('store.save(json.loads(event["body"]))'), MISSING],
  ['Lambda: a queue is no webhook', lambda('store.save(event["Records"])')],
]);

test('a handler is placed at its function, with the whole of its route', async () => {
  const programs = [BLUEPRINTS, ROUTERS, django('views.hook', [FUNCTION])];
  const results = await Promise.all(programs.map((files) => examine('webhooks', files)));
  assert.equal(
    results.flatMap(({ handlers }) =>
      handlers.map(({ framework, path, route }) => `${framework} ${path} ${route}`),
    ),
    [
      'flask shop/hooks/views.py /hooks/github',
      'fastapi api/routes/hooks.py /v1/hooks/github',
      'django shop/views.py /hooks/github',
    ],
  );
});

test("a remedy is in its framework's words", async () => {
  const programs: [Files, RegExp][] = [
    [flask(POST, FLASK_VIEW), /abort\(401\).*request\.get_data\(\)/],
    [fastapi(CHECK, POST, endpoint('')), /`Depends`/],
    [django('views.hook', [FUNCTION]), /HttpResponse\(status=401\).*request\.body/],
    [lambda('store.save(json.loads(event["body"]))'), /event\["body"\]/],
  ];
  for (const [files, remedy] of programs) {
    const { findings } = await examine('webhooks', files);
    assert.match(findings[0]?.fix ?? '', remedy);
  }
});

test.run();
