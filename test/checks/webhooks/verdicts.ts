import type { Test } from 'uvu';
import * as assert from 'uvu/assert';
import type { CheckSettings } from '../../../src/model/settings.js';
import { examine } from '../../support/examine.js';
import type { Files } from '../../support/sandbox.js';

/** One line for each handler: its provider, its state, and its findings other than notes. */
export async function verdictsOf(files: Files, settings?: Partial<CheckSettings>) {
  const { handlers, findings } = await examine('webhooks', files, settings);
  return handlers.map(({ provider, state, path, route }) => {
    const faults = findings
      .filter((finding) => finding.severity !== 'info' && finding.path === path)
      .filter(
        ({ identity }) => identity.kind === 'secret' || route === null || identity.value === route,
      )
      .map(({ ruleId, severity }) => `${ruleId.split('/')[1]}:${severity}`);
    return [provider, state, ...faults.sort()].join(' ');
  });
}

export type Row = [name: string, files: Files, ...verdicts: string[]];

export function addRows(test: Test, rows: Row[]) {
  for (const [name, files, ...expected] of rows) {
    test(name, async () => assert.equal(await verdictsOf(files), expected));
  }
}

/** A sound check of GitHub's signature, as the function `isSigned(body, header)`. */
export const IS_SIGNED = `
import { createHmac, timingSafeEqual } from 'node:crypto';
function isSigned(body, header = '') {
  const expected = Buffer.from('sha256=' + createHmac('sha256', process.env.HOOK_SECRET).update(body).digest('hex'));
  const offered = Buffer.from(header);
  return expected.length === offered.length && timingSafeEqual(expected, offered);
}`;

export const STORE = `import store from 'store';`;

export const STRIPE = `${STORE}
import Stripe from 'stripe';
const stripe = new Stripe(process.env.STRIPE_KEY);
const open = (body, header) => stripe.webhooks.constructEvent(body, header, process.env.HOOK_SECRET);`;

export const CRYPTO = `${STORE} import crypto from 'node:crypto';`;

export const EXPRESS = `import express from 'express'; const app = express(); const raw = express.raw({ type: '*/*' });`;
