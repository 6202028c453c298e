import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import { addRows, verdictsOf } from '../verdicts.js';
import { GUARD, WORK, github, view } from './flask-view.js';
import {
  BYPASS,
  IGNORED,
  LATE,
  MISSING,
  NOT_RAW,
  REVIEW,
  SWALLOWED,
  UNREACHABLE,
  UNSET,
  VERIFIED,
  py,
} from './samples.js';

const keyed = (key: string, top = '') =>
  github(
    `if not hmac.compare_digest("sha256=" + hmac.new(${key}.encode(), body, "sha256").hexdigest(), header): abort(401)`,
    top,
  );
const REQUIRE = py`
  class Forged(ValueError): pass
  def require(body, header):
      if not is_signed(body, header): raise Forged("no")
`;
const SECRET = ['q7Lw', '93xKfT', 'b2Rz8Vm4'].join('');
const PYDANTIC = (field: string) =>
  `from pydantic_settings import BaseSettings\nclass Settings(BaseSettings):\n    ${field}\nsettings = Settings()`;

addRows(test, [
  ['a guard that aborts', github(GUARD), VERIFIED],
  ['a header that is only read', github('if not header: abort(401)'), MISSING],
  [
    'a result that is only logged',
    github('if not is_signed(body, header): logging.warning("bad")'),
    IGNORED,
  ],
  [
    'a refusal that is not returned',
    github('if not is_signed(body, header): jsonify(error="bad"), 401'),
    IGNORED,
  ],
  [
    'a tuple is true whatever it holds',
    github(
      'if not check(body, header): abort(401)',
      'def check(b, h): return is_signed(b, h), "why"',
    ),
    IGNORED,
  ],
  [
    'a tuple that is unpacked',
    github(
      'ok, why = check(body, header)\nif not ok: return why, 401',
      'def check(b, h): return is_signed(b, h), "why"',
    ),
    VERIFIED,
  ],
  [
    'a helper that gives an error response or None',
    github(
      'if (error := check(body, header)) is not None: return error',
      'def check(b, h):\n    if not is_signed(b, h): return jsonify(error=1), 401',
    ),
    VERIFIED,
  ],
  [
    'a dataclass result',
    github(
      'if not check(body, header).valid: abort(401)',
      'from dataclasses import dataclass\n@dataclass\nclass Result:\n    valid: bool\ndef check(b, h): return Result(is_signed(b, h))',
    ),
    VERIFIED,
  ],
  [
    'choosing the secret is no work',
    github(
      `get_signing_secret(request.json)\n${GUARD}`,
      'def get_signing_secret(event): return store.decrypt(event["app"])',
    ),
    VERIFIED,
  ],
  [
    'a digest in a query is no check',
    github(
      `store.find(Row.token == digest_of(body))\n${GUARD}`,
      'import sqlalchemy\nclass Row:\n    token = sqlalchemy.Column()',
    ),
    VERIFIED,
  ],
  [
    "the current application's debug mode",
    github(
      'if not (is_signed(body, header) or current_app.debug): abort(401)',
      'from flask import current_app',
    ),
    'github verified verification-bypass:medium',
  ],
  [
    'a query that only reads is no work',
    github(
      `store.execute(select(store.App).where(request.json["app"])).scalars().all()\n${GUARD}`,
      'from sqlalchemy import select',
    ),
    VERIFIED,
  ],
  [
    'a secret from a file, with a fallback',
    keyed('KEY', 'KEY = json.load(open("keys.json")).get("hook_secret", "insecure")'),
    UNSET,
  ],
  [
    "a default of a package's getter",
    keyed(
      'get_config("github", "hook_secret", default="insecure")',
      'from shared.config import get_config',
    ),
    UNSET,
  ],
  [
    "a task's signature is not a request's",
    github('celery.signature("build", args=[request.json]).apply_async()', 'import celery'),
    MISSING,
  ],
  [
    'either of two headers',
    github(
      'wanted = None\nif "X-Other" in request.headers: wanted = digest_of(body)\nelif header: wanted = digest_of(body)\nif wanted is None or not hmac.compare_digest(wanted, header): abort(401)',
    ),
    VERIFIED,
  ],
  ['an assertion', github('assert is_signed(body, header)'), VERIFIED],
  [
    'a list of problems',
    github(
      'problems = []\nif not is_signed(body, header): problems.append("bad")\nif problems: abort(400)',
    ),
    VERIFIED,
  ],
  ['work before the check', github(`${WORK}\n${GUARD}`), LATE],
  ['a check after a return', github(`${WORK}\nreturn "ok"\n${GUARD}`), UNREACHABLE],
  ['a check that is not called', github('pass', '# is_signed'), UNREACHABLE],
  [
    'no header skips the check',
    github('if header and not is_signed(body, header): abort(401)'),
    BYPASS,
  ],
  [
    'a query flag skips the check',
    github(`if request.args.get("trusted") != "1":\n    ${GUARD}`),
    BYPASS,
  ],
  [
    'an error that is caught by its parent class',
    github('try: require(body, header)\nexcept ValueError: pass', REQUIRE),
    SWALLOWED,
  ],
  [
    'an error that is thrown again',
    github(
      'try: require(body, header)\nexcept Exception:\n    logging.exception("bad")\n    raise',
      REQUIRE,
    ),
    VERIFIED,
  ],
  [
    'an abort that a broad except catches',
    github(`try:\n    ${GUARD}\nexcept Exception as error: print(error)`),
    SWALLOWED,
  ],
  [
    'an except for other errors',
    github(
      `try:\n    ${GUARD}\n    data = json.loads(body)\nexcept json.JSONDecodeError: data = {}`,
    ),
    VERIFIED,
  ],
  [
    'a suppressed error',
    github(
      'with suppress(Forged): require(body, header)',
      `from contextlib import suppress\n${REQUIRE}`,
    ),
    SWALLOWED,
  ],
  [
    'work in the else of a try',
    view(
      'github',
      'X-Hub-Signature-256',
      `try: require(body, header)\nexcept Forged: print("bad")\nelse: ${WORK}`,
      REQUIRE,
    ),
    VERIFIED,
  ],
  [
    'the else of a loop',
    github('for one in header.split(","):\n    if is_signed(body, one): break\nelse: abort(401)'),
    VERIFIED,
  ],
  [
    'any of several signatures',
    github('if not any(is_signed(body, one) for one in header.split(",") if one): abort(401)'),
    VERIFIED,
  ],
  [
    'a match on the result',
    github('match is_signed(body, header):\n    case True: pass\n    case _: abort(401)'),
    VERIFIED,
  ],
  [
    'a static method and a class method',
    github(
      'if not Check.of(body, header): abort(401)',
      'class Check:\n    @staticmethod\n    def same(b, h): return is_signed(b, h)\n    @classmethod\n    def of(cls, b, h): return cls.same(b, h)',
    ),
    VERIFIED,
  ],
  [
    'a parent reached through super',
    github(
      'if not Child(body).accepts(header): abort(401)',
      'class Parent:\n    def __init__(self, b): self.b = b\n    def accepts(self, h): return is_signed(self.b, h)\nclass Child(Parent):\n    def __init__(self, b): Parent.__init__(self, b)\n    def accepts(self, h): return super().accepts(h)',
    ),
    VERIFIED,
  ],
  [
    'a comparison that is written out',
    github(
      'wanted = digest_of(body)\nif len(wanted) != len(header): abort(401)\ndifference = 0\nfor a, b in zip(wanted, header): difference |= ord(a) ^ ord(b)\nif difference != 0: abort(401)',
    ),
    VERIFIED,
  ],
  [
    'a comparison with in',
    github('if digest_of(body) not in header.split(","): abort(401)'),
    'github not-verified timing-unsafe-comparison:high',
  ],
  [
    'a body that is serialised again',
    github('if not is_signed(json.dumps(request.json).encode(), header): abort(401)'),
    NOT_RAW,
  ],
  [
    'the text of a parsed body',
    github('if not is_signed(str(request.get_json()).encode(), header): abort(401)'),
    NOT_RAW,
  ],
  [
    'the wrong algorithm',
    github(
      'if not hmac.compare_digest(hmac.digest(os.environb[b"K"], body, "sha1").hex(), header[7:]): abort(401)',
    ),
    'github not-verified wrong-hmac-algorithm:high',
  ],
  [
    'the expected signature in the log',
    github(`logging.info("wanted %s", digest_of(body))\n${GUARD}`),
    'github verified secret-logged:high',
  ],
  [
    'the expected signature in the response',
    github('if not is_signed(body, header): return {"wanted": digest_of(body)}, 401'),
    'github not-verified secret-logged:high',
  ],
  [
    'an unknown package is given the request',
    github('hookcheck.run(request)', 'import hookcheck'),
    REVIEW,
  ],
  [
    'a queue is given the body and the signature',
    view(
      'github',
      'X-Hub-Signature-256',
      'later.delay(body, header)',
      'from celery import shared_task\n@shared_task\ndef later(b, h): pass',
    ),
    REVIEW,
  ],
  [
    'a queue is given the event alone',
    view(
      'github',
      'X-Hub-Signature-256',
      'later.delay(request.json)',
      'from celery import shared_task\n@shared_task\ndef later(event): pass',
    ),
    MISSING,
  ],
  [
    'a thread does the work first',
    github(
      `threading.Thread(target=store.save, args=(request.json,)).start()\n${GUARD}`,
      'import threading',
    ),
    LATE,
  ],
  ['a secret that must be set', keyed('KEY', 'KEY = os.getenv("HOOK_SECRET")'), VERIFIED],
  [
    'a secret that falls back to nothing',
    keyed('KEY', 'KEY = os.environ.get("HOOK_SECRET", "")'),
    UNSET,
  ],
  [
    'an empty secret stops the start',
    keyed('KEY', 'KEY = os.getenv("HOOK_SECRET", "")\nif not KEY: raise RuntimeError("unset")'),
    VERIFIED,
  ],
  [
    'a secret in the source',
    keyed('KEY', `KEY = "${SECRET}"`),
    'github verified hardcoded-secret:critical',
  ],
  [
    'a default of decouple',
    keyed('KEY', 'from decouple import config\nKEY = config("HOOK_SECRET", default="dev")'),
    UNSET,
  ],
  [
    'a required field of pydantic',
    keyed('settings.hook_secret', PYDANTIC('hook_secret: str')),
    VERIFIED,
  ],
  [
    'a default of pydantic',
    keyed('settings.hook_secret', PYDANTIC('hook_secret: str = ""')),
    UNSET,
  ],
  [
    'skipped outside production',
    github(`if os.getenv("APP_ENV") == "production":\n    ${GUARD}`),
    UNSET,
  ],
  [
    'skipped in debug mode',
    github(`if not app.debug:\n    ${GUARD}`),
    'github verified verification-bypass:medium',
  ],
  [
    'skipped by a flag for development',
    github(`if os.getenv("DEBUG", "false").lower() != "true":\n    ${GUARD}`),
    'github verified verification-bypass:medium',
  ],
]);

const PYTHON_2 = py`
  # -*- coding: latin-1 -*-
  import hmac, os, store
  from hashlib import sha1
  from flask import Flask, abort, request
  app = Flask(__name__)

  @app.route(u'/hooks/github', methods=['POST'])
  def receive():
  TABprint "re\xe7u café", 0777L
  TABtry:
  TABTABname, offered = request.headers['X-Hub-Signature'].split('=')
  TABexcept KeyError, error:
  TABTABraise ValueError, "unsigned"
  TABif hmac.new(os.environ['HOOK_SECRET'], request.data, sha1).hexdigest() <> offered:
  TABTABabort(403)
  TABstore.save(request.json)
`.replaceAll('TAB', '\t');

const ENCODINGS = {
  'Latin-1': Buffer.from(PYTHON_2, 'latin1'),
  'UTF-8 with a BOM and CRLF': Buffer.from(`\ufeff${PYTHON_2.replaceAll('\n', '\r\n')}`),
  'UTF-16': Buffer.from(`\ufeff${PYTHON_2}`, 'utf16le'),
  'a file with bare CRs': Buffer.from(PYTHON_2.replaceAll('\n', '\r')),
};

for (const [name, bytes] of Object.entries(ENCODINGS)) {
  test(`Python 2 in ${name}`, async () => {
    const { findings } = await examine('webhooks', { 'app.py': bytes });
    assert.equal(
      findings.map(({ ruleId, location }) => `${ruleId}:${location.line}`),
      ['github/timing-unsafe-comparison:14'],
    );
  });
}

addRows(test, [
  [
    'a helper that does not parse',
    { ...github('checks.require(body, header)', 'import checks'), 'checks.py': 'def require(:' },
    REVIEW,
  ],
  [
    'endless recursion',
    github('again(body, header)', 'def again(b, h): return again(b, h)'),
    REVIEW,
  ],
]);

test('a file that is nested too deeply is named, and does no harm to the next', async () => {
  const { parsed } = await examine('webhooks', github(`x = ${'-'.repeat(20_000)}1`));
  assert.match(parsed[0]?.error ?? '', 'nested');
  assert.equal(await verdictsOf(github(GUARD)), [VERIFIED]);
});

test('no damage to a handler crashes the analysis', async () => {
  const { 'app.py': source } = github(
    `try:\n    ${GUARD}\nexcept Forged as error: print(f"{error!r}")`,
    REQUIRE,
  );
  const words = source.split(/\b/);
  const place = fc.nat(words.length - 1);
  const property = fc.asyncProperty(
    fc.array(fc.tuple(place, place), { maxLength: 3 }),
    async (swaps) => {
      const damaged = [...words];
      for (const [to, from] of swaps) damaged[to] = words[from] ?? '';
      const { handlers, parsed } = await examine('webhooks', { 'app.py': damaged.join('') });
      if (parsed.some(({ error }) => error)) assert.equal(handlers, []);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 150 });
});

test.run();
