// Serves plain scripts on loopback, to show that each verdict is what really happens.
import { createHmac, randomBytes } from 'node:crypto';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Sandbox } from '../../../support/sandbox.js';
import { testInPhp } from '../../../support/servers.js';
import { verdictsOf } from '../verdicts.js';
import { GITHUB, IGNORED, MISSING, OPEN_WHEN_UNSET, SKIPPABLE, isSigned, php } from './samples.js';

/** Its spacing does not survive parsing and serialising. */
const BODY = '{ "action":  "opened" }';
const SECRET = randomBytes(16).toString('hex');

const signature = (key: string) => ({
  'x-hub-signature-256': `sha256=${createHmac('sha256', key).update(BODY).digest('hex')}`,
});
const REQUESTS = {
  signed: signature(SECRET),
  forged: signature('guess'),
  keyless: signature(''),
  unsigned: {},
};
const ALL = Object.keys(REQUESTS);

const refuse = (test: string) => `if (${test}) { http_response_code(401); exit; }`;
const IS_BAD = `!${isSigned('$body', '$header')}`;

/** `works` names the requests that reach the work. */
const VARIANTS = [
  { verdict: GITHUB, works: ['signed'], guard: refuse(IS_BAD) },
  { verdict: MISSING, works: ['signed', 'forged', 'keyless'], guard: refuse('!$header') },
  { verdict: IGNORED, works: ALL, guard: `if (${IS_BAD}) http_response_code(401);` },
  { verdict: SKIPPABLE, works: ['signed', 'unsigned'], guard: refuse(`$header && ${IS_BAD}`) },
  {
    verdict: OPEN_WHEN_UNSET,
    works: ['keyless'],
    guard: refuse(`!${isSigned('$body', '$header', "getenv('UNSET_SECRET') ?: ''")}`),
  },
  {
    verdict: 'github not-verified raw-body-misuse:high',
    works: [],
    guard: refuse(`!${isSigned('json_encode(json_decode($body))', '$header')}`),
  },
];

function scriptWith(guard: string, name: string) {
  return php({
    [name]: `$body = file_get_contents('php://input');
      $header = $_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? '';
      ${guard}
      file_put_contents('done', $body);`,
  });
}

async function requestsThatWork(sandbox: Sandbox, url: string) {
  const working = [];
  for (const [kind, headers] of Object.entries(REQUESTS)) {
    sandbox.write({ done: '' });
    await (await fetch(url, { method: 'POST', body: BODY, headers })).text();
    if (sandbox.read('done') === BODY) working.push(kind);
  }
  return working;
}

testInPhp(test, undefined, 'the verdicts on PHP scripts are what happens', async (serve) => {
  const sandbox = new Sandbox();
  sandbox.env.HOOK_SECRET = SECRET;
  await serve(sandbox, async (origin) => {
    for (const [index, { verdict, works, guard }] of VARIANTS.entries()) {
      const name = `hook-${index}.php`;
      const files = scriptWith(guard, name);
      assert.equal(await verdictsOf(files), [verdict]);
      sandbox.write(files);
      assert.equal(await requestsThatWork(sandbox, `${origin}/${name}`), works, verdict);
    }
  });
});

test.run();
