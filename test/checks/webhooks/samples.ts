import { IS_SIGNED, STORE, STRIPE } from './verdicts.js';

/** A Next.js route, in which `body` and `header` are the raw body and the signature. */
export function route(provider: string, name: string, top: string, steps: string) {
  return {
    [`app/api/webhooks/${provider}/route.ts`]: `${top}
      export async function POST(request) {
        const body = await request.text();
        const header = request.headers.get('${name}');
        ${steps}
        return new Response('ok');
      }`,
  };
}

export const github = (steps: string, top = '') =>
  route('github', 'x-hub-signature-256', STORE + IS_SIGNED + top, steps);
export const stripe = (steps: string, top = '') =>
  route('stripe', 'stripe-signature', STRIPE + top, steps);
export const version = (name: string, range: string) => ({
  'package.json': JSON.stringify({ dependencies: { [name]: range } }),
});

export const WORK = 'await store.save(JSON.parse(body));';
export const REFUSE = "return new Response('no', { status: 401 });";
export const GUARD = `if (!isSigned(body, header)) ${REFUSE}`;
export const HMAC = "createHmac('sha256', process.env.HOOK_SECRET).update(body)";
export const IGNORED = 'github not-verified verification-result-ignored:critical';
export const SWALLOWED = 'not-verified verification-error-swallowed:critical';
export const BYPASS = 'not-verified verification-bypass:critical';
export const UNSET = 'not-verified verification-bypass:high';
