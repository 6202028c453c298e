import type { SampleFiles } from './sample-parts.js';

/** A Worker-style HTTP counter, one file in each tier. */
export const COUNTER: SampleFiles = {
  'src/a0_qk_constants/limits.js': `export const DEFAULT_STEP = 1;
export const MAX_STEP = 100;
`,

  'src/a1_at_functions/parse-step.js': `import { DEFAULT_STEP, MAX_STEP } from '../a0_qk_constants/limits.js';

/** Gives undefined for anything but a whole number from 1 to MAX_STEP. */
export function parseStep(text) {
  if (text === null) return DEFAULT_STEP;
  const step = Number(text);
  return Number.isInteger(step) && step >= 1 && step <= MAX_STEP ? step : undefined;
}
`,

  'src/a2_mo_composites/counter.js': `export class Counter {
  value = 0;

  advance(step) {
    this.value += step;
    return this.value;
  }
}
`,

  'src/a3_og_features/counting.js': `import { parseStep } from '../a1_at_functions/parse-step.js';
import { Counter } from '../a2_mo_composites/counter.js';

export function createCounting() {
  const counter = new Counter();
  return {
    read: () => ({ count: counter.value }),
    increment(text) {
      const step = parseStep(text);
      return step === undefined ? { error: 'bad step' } : { count: counter.advance(step) };
    },
  };
}
`,

  'src/a4_sy_orchestration/worker.js': `import { createCounting } from '../a3_og_features/counting.js';

const counting = createCounting();

export default {
  fetch(request) {
    const step = new URL(request.url).searchParams.get('step');
    const result = request.method === 'POST' ? counting.increment(step) : counting.read();
    return Response.json(result, { status: result.error ? 400 : 200 });
  },
};
`,

  'test/counter.test.js': `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseStep } from '../src/a1_at_functions/parse-step.js';
import worker from '../src/a4_sy_orchestration/worker.js';

const send = (method, query = '') => worker.fetch(new Request('http://localhost/' + query, { method }));

test('a step is a whole number within the limit', () => {
  assert.deepEqual([null, '5', '0', '101', 'x'].map(parseStep), [1, 5, undefined, undefined, undefined]);
});

test('POST counts and GET reads', async () => {
  send('POST');
  send('POST', '?step=4');
  assert.deepEqual(await send('GET').json(), { count: 5 });
});

test('a bad step is refused', () => {
  assert.equal(send('POST', '?step=-1').status, 400);
});
`,
};

/** It works, and it breaks the law: a pure function reaches up to a feature. */
export const UPWARD_IMPORT: SampleFiles = {
  'src/a1_at_functions/preview-step.js': `import { createCounting } from '../a3_og_features/counting.js';

export function previewStep(text) {
  return createCounting().increment(text);
}
`,
};
