import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import type { Files } from '../../../support/sandbox.js';
import { addRows, verdictsOf } from '../verdicts.js';
import { IGNORED, IS_SIGNED, MISSING, NOT_RAW, REVIEW, UNSET, VERIFIED, py } from './samples.js';

const program = (...lines: string[]): Files => ({
  'signing.py': IS_SIGNED,
  'app.py': ['import json, os, signing, store', ...lines].join('\n'),
});

/** How a framework spells a view, with `BODY` for the view's statements. */
interface Spelling {
  view: string;
  request: string;
  raw: string;
  refusal: string;
}

const SPELLINGS: Record<string, Spelling> = {
  'aiohttp /in/hub': {
    view: py`
      from aiohttp import web
      async def receive(request):
          BODY
      inner = web.Application()
      inner.add_routes([web.post("/hub", receive)])
      web.Application().add_subapp("/in", inner)
    `,
    request: 'request',
    raw: 'await request.read()',
    refusal: 'return web.HTTPForbidden()',
  },
  'sanic /in/hub': {
    view: py`
      from sanic import Blueprint, Sanic, text
      part = Blueprint("part", url_prefix="/in")
      @part.post("/hub")
      async def receive(request):
          BODY
      Sanic("app").blueprint(part)
    `,
    request: 'request',
    raw: 'request.body',
    refusal: 'return text("", status=401)',
  },
  'fastapi /in/hub': {
    view: py`
      from starlette.applications import Starlette
      from starlette.routing import Mount, Route
      async def receive(request):
          BODY
      app = Starlette(routes=[Mount("/in", routes=[Route("/hub", receive, methods=["POST"])])])
    `,
    request: 'request',
    raw: 'await request.body()',
    refusal: 'return None',
  },
  'bottle /hub': {
    view: 'from bottle import abort, request, route\n@route("/hub", method="POST")\ndef receive():\n    BODY',
    request: 'request',
    raw: 'request.body.read()',
    refusal: 'abort(401)',
  },
  'chalice /hub': {
    view: 'import chalice\napp = chalice.Chalice("a")\n@app.route("/hub", methods=["POST"])\ndef receive():\n    BODY',
    request: 'app.current_request',
    raw: 'app.current_request.raw_body',
    refusal: 'raise chalice.ForbiddenError()',
  },
  'powertools /hub': {
    view: py`
      from aws_lambda_powertools.event_handler import APIGatewayRestResolver
      app = APIGatewayRestResolver()
      @app.post("/hub")
      def receive():
          BODY
    `,
    request: 'app.current_event',
    raw: 'app.current_event.body',
    refusal: 'return {}, 401',
  },
  'azure /hub': {
    view: 'import azure.functions as func\napp = func.FunctionApp()\n@app.route(route="hub")\ndef receive(req):\n    BODY',
    request: 'req',
    raw: 'req.get_body()',
    refusal: 'return func.HttpResponse(status_code=401)',
  },
  'django-ninja /hub': {
    view: 'from ninja import Router\nrouter = Router()\n@router.post("/hub")\ndef receive(request):\n    BODY',
    request: 'request',
    raw: 'request.body',
    refusal: 'return 401, None',
  },
  'tornado /hub': {
    view: py`
      import tornado.web
      class Hub(tornado.web.RequestHandler):
          def post(self):
              BODY
      tornado.web.Application([(r"/hub", Hub)])
    `,
    request: 'self.request',
    raw: 'self.request.body',
    refusal: 'return self.send_error(401)',
  },
  'falcon /hub': {
    view: 'import falcon\nclass Hub:\n    def on_post(self, req, resp):\n        BODY\nfalcon.App().add_route("/hub", Hub())',
    request: 'req',
    raw: 'req.bounded_stream.read()',
    refusal: 'raise falcon.HTTPForbidden()',
  },
  'http.server null': {
    view: 'import http.server\nclass Hub(http.server.BaseHTTPRequestHandler):\n    def do_POST(self):\n        BODY',
    request: 'self',
    raw: 'self.rfile.read(int(self.headers["Content-Length"]))',
    refusal: 'return self.send_error(401)',
  },
  'frappe null': {
    view: 'import frappe\n@frappe.whitelist(allow_guest=True)\ndef receive(**fields):\n    BODY',
    request: 'frappe.request',
    raw: 'frappe.request.get_data()',
    refusal: 'frappe.throw("no")',
  },
  'odoo /hub': {
    view: py`
      from odoo import http
      from odoo.http import request
      class Hub(http.Controller):
          @http.route("/hub", auth="public", csrf=False)
          def receive(self, **fields):
              BODY
    `,
    request: 'request.httprequest',
    raw: 'request.httprequest.data',
    refusal: 'return "no"',
  },
  'pyramid hub': {
    view: 'from pyramid.view import view_config\n@view_config(route_name="hub")\ndef receive(request):\n    BODY',
    request: 'request',
    raw: 'request.body',
    refusal: 'return None',
  },
};

function spelled({ view, request, raw, refusal }: Spelling, isChecked: boolean): Files {
  const statements = [
    `body = ${raw}`,
    `if not signing.is_signed(body, ${request}.headers.get("X-Hub-Signature-256")): ${refusal}`,
    `store.save(json.loads(body), ${request}.headers["X-GitHub-Event"])`,
  ].filter((_, index) => isChecked || index !== 1);
  return program(view.replace(/^( +)BODY/m, statements.map((one) => `$1${one}`).join('\n')));
}

for (const [place, spelling] of Object.entries(SPELLINGS)) {
  test(`${place} is verified only with its check`, async () => {
    const { handlers } = await examine('webhooks', spelled(spelling, true));
    assert.equal(
      handlers.map(({ framework, route, state }) => `${framework} ${route} ${state}`),
      [`${place} verified`],
    );
    assert.equal(await verdictsOf(spelled(spelling, false)), [MISSING]);
  });
}

const HEADER = 'request.headers.get("X-Hub-Signature-256")';
const WORK = 'store.save(request.headers["X-GitHub-Event"], request.json)';
const aiohttp = (options: string, ...statements: string[]): string => py`
  from aiohttp import web
  async def receive(request):
      ${statements.join('\n')}
  web.Application(${options}).router.add_post("/hub", receive)
`;
const tornado = (refusal: string): string => py`
  from tornado.web import RequestHandler
  class Signed(RequestHandler):
      def prepare(self):
          request = self.request
          if not signing.is_signed(request.body, ${HEADER}): ${refusal}
  class Hub(Signed):
      def post(self):
          store.save(self.request.headers["X-GitHub-Event"], json.loads(self.request.body))
`;
const unrouted = (...statements: string[]): Files =>
  program(py`
    class Gateway:
        def on_delivery(self, request):
            ${statements.join('\n')}
  `);
const ninja = (answer: string): string => py`
  from ninja import NinjaAPI
  def signed(request): return ${answer}
  api = NinjaAPI(auth=signed)
  @api.post("/hub")
  def receive(request): store.save(request.headers["X-GitHub-Event"], request.body)
`;

addRows(test, [
  [
    'aiohttp: middleware',
    program(
      'async def guard(request, handler):',
      `    if signing.is_signed(await request.read(), ${HEADER}): return await handler(request)`,
      aiohttp('middlewares=[guard]', WORK),
    ),
    VERIFIED,
  ],
  [
    'aiohttp: a body that is serialised again',
    program(
      aiohttp('', `if signing.is_signed(json.dumps(await request.json()), ${HEADER}): ${WORK}`),
    ),
    NOT_RAW,
  ],
  [
    'gidgethub checks nothing without a secret',
    program(
      'from gidgethub import sansio',
      aiohttp(
        '',
        'body, secret = await request.read(), os.environ.get("HOOK_SECRET")',
        'store.save(sansio.Event.from_http(request.headers, body, secret=secret).data)',
      ),
    ),
    UNSET,
  ],
  [
    'Sanic: request middleware',
    program(
      'import sanic\napp = sanic.Sanic("app")',
      `@app.post("/hub")\nasync def receive(request): ${WORK}`,
      '@app.middleware("request")\nasync def guard(request):',
      `    if not signing.is_signed(request.body, ${HEADER}): return sanic.empty(401)`,
    ),
    VERIFIED,
  ],
  ['Tornado: `prepare` ends the request', program(tornado('self.send_error(403)')), VERIFIED],
  ['Tornado: a status alone does not', program(tornado('self.set_status(403)')), IGNORED],
  ['Ninja: `auth`', program(ninja(`signing.is_signed(request.body, ${HEADER})`)), VERIFIED],
  [
    'Ninja: `auth` that is always true',
    program(ninja(`[signing.is_signed(request.body, ${HEADER})]`)),
    IGNORED,
  ],
  [
    'Frappe: a function for signed-in users is no handler by its name',
    program('import frappe\n@frappe.whitelist()\ndef webhook(name): store.save(name)'),
  ],
  [
    'no known route: its own check',
    unrouted(`if signing.is_signed(request.body, ${HEADER}): ${WORK}`),
    VERIFIED,
  ],
  [
    'no known route: a faulty check',
    unrouted(`signing.is_signed(request.get_data(), ${HEADER})`, WORK),
    IGNORED,
  ],
  ['no known route: no check', unrouted(WORK), REVIEW],
  [
    'a helper that a route reaches is no second handler',
    program(
      `def record(request): ${WORK}`,
      aiohttp('', `if signing.is_signed(await request.read(), ${HEADER}): record(request)`),
    ),
    VERIFIED,
  ],
]);

test.run();
