import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { verdictsOf } from './verdicts.js';

const SIMPLE = [
  'check();',
  'work(event);',
  'return;',
  'throw new Error();',
  'console.log(event);',
  'if (!isGood()) return;',
  'isGood();',
];

/** Programs made of checks, work, branches on the event, and every way out. */
const { block } = fc.letrec<{ block: string; statement: string }>((tie) => ({
  block: fc.array(tie('statement'), { maxLength: 3 }).map((statements) => statements.join(' ')),
  statement: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(...SIMPLE),
    fc
      .tuple(fc.constantFrom('event.a', '!event.b', 'isGood()'), tie('block'), tie('block'))
      .map(([condition, yes, no]) => `if (${condition}) { ${yes} } else { ${no} }`),
    fc
      .tuple(tie('block'), fc.constantFrom('catch', 'finally'), tie('block'))
      .map(([body, word, after]) => `try { ${body} } ${word} { ${after} }`),
    tie('block').map((body) => `(() => { ${body} })();`),
  ),
}));

/** Really runs the program, as a request whose signature is bad. */
function doesForgedWork(program: string) {
  const refuse = () => {
    throw new Error('forged');
  };
  return [{}, { a: 1 }, { b: 1 }, { a: 1, b: 1 }].some((event) => {
    let hasWorked = false;
    const run = new Function(
      'event',
      'check',
      'isGood',
      'work',
      'console',
      `try { ${program} } catch {}`,
    );
    run(
      event,
      refuse,
      () => false,
      () => (hasWorked = true),
      { log() {} },
    );
    return hasWorked;
  });
}

const routeOf = (program: string) => ({
  'app/api/webhooks/stripe/route.js': `import { work } from 'store';
    import Stripe from 'stripe';
    export async function POST(request) {
      const body = await request.text();
      const event = JSON.parse(body);
      const check = () => new Stripe().webhooks.constructEvent(body, request.headers.get('stripe-signature'), process.env.SECRET);
      const isGood = () => { try { check(); return true; } catch { return false; } };
      ${program}
    }`,
});

test('a program in which a forged request does the work is never verified', async () => {
  // Work that only leads to a throw is a record of the refusal, and so is left out here.
  const programs = fc
    .tuple(block, block)
    .map((parts) => parts.join(' '))
    .filter(
      (program) => !/work[^]*(?:throw|check)|(?:throw|check)[^]*finally[^]*work/.test(program),
    );
  const property = fc.asyncProperty(programs.filter(doesForgedWork), async (program) => {
    assert.not.match((await verdictsOf(routeOf(program))).join(), /^stripe verified/);
  });
  await fc.assert(property, { seed: 5, numRuns: 100 });
});

test.run();
