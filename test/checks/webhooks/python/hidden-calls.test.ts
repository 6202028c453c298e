// Checks in code that Python or a framework calls by itself, and ways of losing the raw body.
import { test } from 'uvu';
import type { Files } from '../../../support/sandbox.js';
import { addRows } from '../verdicts.js';
import {
  BYPASS,
  IGNORED,
  IS_SIGNED,
  LATE,
  MISSING,
  NOT_RAW,
  UNREACHABLE,
  VERIFIED,
  py,
} from './samples.js';

const program = (...lines: string[]): Files => ({
  'signing.py': IS_SIGNED,
  'app.py': ['import dataclasses, enum, hmac, json, os, signing, store, typing', ...lines].join(
    '\n',
  ),
});
const HEADER = 'request.headers.get("X-Hub-Signature-256")';
const signed = (body: string): string => `signing.is_signed(${body}, ${HEADER})`;
const WORK = 'store.save(request.headers["X-GitHub-Event"], request.data)';

const flask = (top: string, ...statements: string[]): Files =>
  program(py`
    from flask import Flask, abort, current_app, request
    app = Flask(__name__)
    ${top}
    @app.post("/hub")
    def receive():
        ${[...statements, WORK].join('\n')}
  `);
const GENUINE = signed('request.data');

const WRONG = 'github not-verified wrong-hmac-algorithm:high';
const byHand = (digest: string): Files =>
  flask(
    'import codecs\nKEY = os.environ["HOOK_SECRET"]',
    `assert hmac.compare_digest(${digest}, ${HEADER})`,
  );

const rest = (top: string, ...statements: string[]): Files =>
  program(py`
    from rest_framework import serializers, views
    ${top}
    class Hub(views.APIView):
        serializer_class = Delivery
        def post(self, request):
            ${[...statements, WORK].join('\n')}
  `);
const SERIALIZER = py`
  class Delivery(serializers.Serializer):
      def validate(self, fields):
          request = self.context["request"]
          if not ${signed('request.body')}: raise serializers.ValidationError("no")
`;

const fastapi = (top: string, parameters: string, ...statements: string[]): Files =>
  program(py`
    import fastapi, pydantic
    router = fastapi.APIRouter()
    ${top}
    @router.post("/hub")
    async def receive(request: fastapi.Request, ${parameters}):
        ${statements.join('\n')}
        store.save(request.headers["X-GitHub-Event"], await request.json())
  `);
const refuseUnless = (test: string): string => `if not ${test}: raise fastapi.HTTPException(401)`;
const FASTAPI_GUARD = refuseUnless(signed('await request.body()'));

const django = (parents: string, member: string, ...statements: string[]): Files =>
  program(py`
    from django.contrib.auth import mixins
    from django.urls import path
    from django.views import View
    class Hub(${parents}):
        ${member}
        def post(self, request):
            ${[...statements, 'store.save(request.headers["X-GitHub-Event"], request.POST)'].join('\n')}
    urlpatterns = [path("hooks/hub", Hub.as_view())]
  `);

addRows(test, [
  [
    '`__enter__`',
    flask(`class Door:\n    def __enter__(self): assert ${GENUINE}`, 'with Door(): pass'),
    VERIFIED,
  ],
  [
    '`__post_init__`',
    flask(
      `@dataclasses.dataclass\nclass Sealed:\n    body: bytes\n    def __post_init__(self): assert ${signed('self.body')}`,
      'Sealed(request.data)',
    ),
    VERIFIED,
  ],
  [
    'an answer that is a member of an enum',
    flask(
      'class Answer(enum.Enum):\n    YES = enum.auto()\n    NO = enum.auto()',
      `if Answer(Answer.YES.value if ${GENUINE} else Answer.NO.value) is Answer.NO: abort(401)`,
    ),
    VERIFIED,
  ],
  [
    'an answer in a named tuple',
    flask(
      'import collections\nOuter = collections.namedtuple("Outer", "inner")\nclass Inner(typing.NamedTuple):\n    good: bool',
      `good, = Outer(Inner(${GENUINE})).inner`,
      'if not good: abort(401)',
    ),
    VERIFIED,
  ],
  [
    'a service that is kept on the application',
    flask(
      'app.extensions["check"] = signing.is_signed',
      `assert current_app.extensions["check"](request.data, ${HEADER})`,
    ),
    VERIFIED,
  ],
  [
    "a missing header's KeyError that is passed over",
    flask(
      '',
      'try: offered = request.headers["X-Hub-Signature-256"]',
      'except KeyError: pass',
      'else: assert signing.is_signed(request.data, offered)',
    ),
    BYPASS,
  ],
  [
    'an answer that is kept on `g`',
    flask('from flask import g', `g.good = ${GENUINE}`, 'assert g.get("good")'),
    VERIFIED,
  ],
  [
    '`__bool__`',
    flask(`class Answer:\n    def __bool__(self): return ${GENUINE}`, 'assert Answer()'),
    VERIFIED,
  ],
  ['a command before the check', flask('', 'os.system("git pull")', `assert ${GENUINE}`), LATE],
  ['a digest that is left in bytes', byHand('hmac.digest(KEY, request.data, "sha256")'), WRONG],
  [
    'a digest that a codec encodes',
    byHand('codecs.encode(hmac.digest(KEY, request.data, "sha256"), "hex")'),
    VERIFIED,
  ],
  ['an HMAC with no algorithm', byHand('hmac.new(KEY, request.data).hexdigest()'), WRONG],
  [
    'a check among gathered tasks',
    fastapi(
      `import asyncio\nasync def check(request):\n    ${FASTAPI_GUARD}`,
      '',
      'await asyncio.gather(check(request))',
    ),
    VERIFIED,
  ],
  [
    'a permission above `api_view`',
    program(py`
      from rest_framework.decorators import api_view, permission_classes
      class Sealed:
          def has_permission(self, request, view): return ${signed('request.body')}
      @permission_classes([Sealed])
      @api_view(["POST"])
      def receive(request): ${WORK}
    `),
    UNREACHABLE,
  ],
  ['bytes in an f-string', flask('', `assert ${signed('f"{request.data}"')}`), NOT_RAW],
  [
    'text in an f-string',
    flask('', `assert ${signed('f"{request.get_data(as_text=True)}"')}`),
    VERIFIED,
  ],
  [
    '`str` with an encoding',
    flask('', `assert ${signed('f"{str(request.data, ENCODING)}"')}`),
    VERIFIED,
  ],
  [
    'a body that is not cached',
    flask('', 'request.get_data(cache=False)', `assert ${signed('request.get_data()')}`),
    NOT_RAW,
  ],
  [
    "a serializer's `validate`",
    rest(
      SERIALIZER,
      'self.get_serializer(data=json.loads(request.body)).is_valid(raise_exception=True)',
    ),
    VERIFIED,
  ],
  [
    "a serializer's answer that is dropped",
    rest(SERIALIZER, 'self.get_serializer(data=json.loads(request.body)).is_valid()'),
    IGNORED,
  ],
  [
    '`setup`',
    django('View', `def setup(self, request): assert ${signed('request.body')}`),
    VERIFIED,
  ],
  [
    '`test_func`',
    django(
      'mixins.UserPassesTestMixin, View',
      `def test_func(self):\n    request = self.request\n    return ${signed('request.body')}`,
    ),
    VERIFIED,
  ],
  [
    '`json.load` reads the stream',
    django('View', '', 'json.load(request)', `assert ${signed('request.body')}`),
    NOT_RAW,
  ],
  [
    'middleware for the path that is not installed',
    {
      ...django('View', ''),
      'middleware.py': `import hmac\ndef seal(request):\n    if request.path.startswith("/hooks/"): assert hmac.compare_digest(1, 2)`,
    },
    UNREACHABLE,
  ],
  [
    'a route class',
    fastapi(
      py`
        class Sealed(fastapi.routing.APIRoute):
            def get_route_handler(self):
                inner = super().get_route_handler()
                async def outer(request):
                    ${FASTAPI_GUARD}
                    return await inner(request)
                return outer
        router.route_class = Sealed
      `,
      '',
    ),
    VERIFIED,
  ],
  [
    'a dependency in a `type` statement',
    fastapi(
      `async def check(request: fastapi.Request):\n    ${FASTAPI_GUARD}\ntype Checked = typing.Annotated[None, fastapi.Depends(check)]`,
      '_: Checked',
    ),
    VERIFIED,
  ],
  [
    '`stream()` consumes the body',
    fastapi('', '', 'async for _ in request.stream(): pass', FASTAPI_GUARD),
    NOT_RAW,
  ],
  ['a body that is not awaited', fastapi('', '', refuseUnless(signed('request.body()'))), NOT_RAW],
  [
    'a SecretStr is logged as stars',
    fastapi(
      'class Keys(pydantic.BaseSettings):\n    hub_secret: pydantic.SecretStr\nkeys = Keys()',
      '',
      'print(keys.hub_secret)',
      'mac = hmac.new(keys.hub_secret.get_secret_value(), await request.body(), "sha256")',
      refuseUnless(`hmac.compare_digest(mac.hexdigest(), ${HEADER})`),
    ),
    VERIFIED,
  ],
  [
    "a validator of the body's model",
    program(py`
      import fastapi, pydantic
      class Seal(pydantic.BaseModel):
          timestamp: str
          token: str
          signature: str
          @pydantic.model_validator(mode="after")
          def holds(self):
              mac = hmac.new(os.environ["MAIL_KEY"], self.timestamp + self.token, "sha256")
              assert hmac.compare_digest(mac.hexdigest(), self.signature)
      app = fastapi.FastAPI()
      @app.post("/webhooks/mailgun")
      def receive(seal: Seal): store.save(seal)
    `),
    'mailgun verified missing-timestamp-check:low',
  ],
  [
    "an extension's setting that is on by default",
    flask('app.config.setdefault("CHECKS", True)', `if app.config["CHECKS"]: assert ${GENUINE}`),
    'github verified verification-bypass:medium',
  ],
  [
    'an extension that is given the application, and does not import Flask',
    {
      'events.py': `from flask import request\nimport store\ndef take(): ${WORK}`,
      'extension.py': py`
        import events
        class Extension:
            def __init__(self, app=None, url=None):
                if app: self.init_app(app, url)
            def init_app(self, app, url="/webhook"):
                @app.post(url)
                def receive():
                    events.take()
                    return ""
      `,
    },
    MISSING,
  ],
  [
    'a Cloud Function with no decorator',
    {
      'main.py':
        'import store\ndef hub(request):\n    store.save(request.get_json(), request.headers["X-GitHub-Event"])',
    },
    MISSING,
  ],
  [
    'a bare view that shows no provider',
    {
      'views.py': 'import flask, store\ndef receive(): store.save(flask.request.json)',
      'app.py':
        'import flask, views\nflask.Flask("a").add_url_rule("/webhooks/github", "in", views.receive, methods=["POST"])',
    },
    MISSING,
  ],
]);

test.run();
