import type { Envelope } from '../../src/report/envelope.js';
import { githubToken } from './random.js';

export const BASELINE = '.gatepost.baseline.json';

export const secretLine = (token = githubToken()) => `export const token = "${token}";\n`;

export const CART = { 'a3_og_features/cart.js': 'export const cart = [];\n' };
export const UPWARD_IMPORT = `import { cart } from '../a3_og_features/cart.js';
export const count = () => cart.length;
`;

/** An Express application whose Stripe handler trusts `readEvent` of the module `helper`. */
export const webhookServer = (helper: string) => `import express from 'express';
import { readEvent } from '${helper}';
const app = express();
app.post('/webhooks/stripe', express.raw({ type: 'application/json' }), async (req, res) => {
  const event = readEvent(req.body, req.headers['stripe-signature']);
  if (event.type === 'invoice.paid') await db.invoices.markPaid(event.data.object.id);
  res.sendStatus(200);
});
`;
export const VERIFYING_HELPER = `import Stripe from 'stripe';
const stripe = new Stripe(process.env.STRIPE_KEY);
export function readEvent(body, signature) {
  return stripe.webhooks.constructEvent(body, signature, process.env.STRIPE_WEBHOOK_SECRET);
}
`;
export const TRUSTING_HELPER = `export function readEvent(body) {
  return JSON.parse(body.toString());
}
`;

/** Each fault as `path:line`, followed by what suppresses it, if anything does. */
export function places({ scan }: Envelope) {
  return scan.findings
    .filter(({ severity }) => severity !== 'info')
    .map(({ file_path, location, suppressed }) =>
      [`${file_path}:${location.line}`, suppressed?.source].filter(Boolean).join(' '),
    );
}
