// Checks, headers and bodies that a program puts together itself.
import { test } from 'uvu';
import { CRYPTO, EXPRESS, STORE, addRows } from './verdicts.js';

addRows(test, [
  [
    'a form that is copied entry by entry',
    {
      'app/api/incoming/route.ts': `${STORE} export async function POST(req) { const form = await req.formData(); const data = {};
        for (const [k, v] of form.entries()) data[k] = v;
        await store.save(data.From, data.Body, data.MessageSid); return new Response(); }`,
    },
    'twilio not-verified missing-signature-verification:critical',
  ],
  [
    "Stripe's header taken apart by a fold",
    {
      'supabase/functions/stripe-webhook/index.ts': `${STORE} async function verify(payload, header, secret) { const parts = header.split(',').reduce((a, p) => {
        const [k, v] = p.split('='); a[k] = v; return a; }, {}); const t = parts.t, v1 = parts.v1;
        if (!t || !v1) return false; if (Math.abs(Date.now() / 1000 - Number(t)) > 300) return false;
        const enc = new TextEncoder(); const key = await crypto.subtle.importKey('raw', enc.encode(secret), {
        name: 'HMAC', hash: 'SHA-256' }, false, ['verify']);
        const bytes = new Uint8Array(v1.match(/.{2}/g).map((b) => parseInt(b, 16)));
        return crypto.subtle.verify('HMAC', key, bytes, enc.encode(\`\${t}.\${payload}\`));
        } Deno.serve(async (req) => { const body = await req.text();
        if (!(await verify(body, req.headers.get('stripe-signature'), Deno.env.get('WH_SECRET')))) return new Response('', {
        status: 400 }); await store.save(JSON.parse(body)); return new Response(); });`,
    },
    'stripe verified',
  ],
  [
    'a signature that is decoded into bytes in a loop',
    {
      'src/index.js': `${STORE} function hexToBytes(hex) { const bytes = new Uint8Array(hex.length / 2); let index = 0;
        for (let i = 0; i < hex.length; i += 2) { bytes[index] = parseInt(hex.slice(i, i + 2), 16);
        index += 1; } return bytes; } async function verify(secret, header, payload) {
        const sigHex = header.split('=')[1]; const algorithm = { name: 'HMAC', hash: { name: 'SHA-256' } };
        const key = await crypto.subtle.importKey('raw', new TextEncoder().encode(secret), algorithm, false, ['sign', 'verify']);
        return await crypto.subtle.verify(algorithm.name, key, hexToBytes(sigHex), new TextEncoder().encode(payload));
        } export default { async fetch(req, env) { const body = await req.text();
        if (!(await verify(env.SECRET, req.headers.get('x-hub-signature-256'), body))) return new Response('', {
        status: 401 }); await store.save(body); return new Response(); } };`,
    },
    'github verified',
  ],
  [
    'headers that are copied in lower case',
    {
      'handler.js': `${CRYPTO} export const handler = async (event) => {
        const headers = Object.fromEntries(Object.entries(event.headers || {}).map(([k, v]) => [k.toLowerCase(), v]));
        const raw = event.isBase64Encoded ? Buffer.from(event.body, 'base64').toString('utf8') : event.body;
        const exp = 'sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(raw).digest('hex');
        if (!crypto.timingSafeEqual(Buffer.from(exp), Buffer.from(headers['x-hub-signature-256'] || ''))) return {
        statusCode: 401 }; await store.save(raw); return { statusCode: 200 }; };`,
    },
    'github verified',
  ],
  [
    'a header that is searched for in any case',
    {
      'handler.js': `${CRYPTO} function get(h, name) {
        for (const [k, v] of Object.entries(h)) if (k.toLowerCase() === name.toLowerCase()) return v;
        return undefined; } export const handler = async (event) => {
        const sig = get(event.headers, 'X-Shopify-Hmac-Sha256'); if (!sig) return { statusCode: 401 };
        if (!crypto.timingSafeEqual(crypto.createHmac('sha256', process.env.SECRET).update(event.body).digest(), Buffer.from(sig, 'base64'))) return {
        statusCode: 401 }; await store.save(event.body); return { statusCode: 200 }; };`,
    },
    'shopify verified',
  ],
  [
    'an HMAC that is used as a stream',
    {
      'app.js': `${EXPRESS}${CRYPTO} import { EventEmitter } from 'events'; const bus = new EventEmitter();
        app.post('/webhook', express.raw({ type: '*/*' }), (req, res) => {
        const h = crypto.createHmac('sha256', process.env.SECRET); h.setEncoding('hex'); h.write(req.body);
        h.end();
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + h.read()), Buffer.from(req.get('x-hub-signature-256')))) return res.sendStatus(401);
        bus.emit('x', req.body); res.end(); });`,
    },
    'github verified',
  ],
  [
    'indexOf and a negative number',
    {
      'app.js': `${EXPRESS}${CRYPTO} app.post('/push', express.raw({ type: '*/*' }), (req, res) => {
        const mac = 'sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(req.body).digest('hex');
        if (req.get('x-hub-signature-256').split(',').indexOf(mac) === -1) return res.sendStatus(401);
        store.save(req.body); });`,
    },
    'github not-verified timing-unsafe-comparison:high',
  ],
  [
    'Object.is takes no constant time',
    {
      'app.js': `${EXPRESS}${CRYPTO} app.post('/push', express.raw({ type: '*/*' }), (req, res) => {
        if (Object.is(req.get('x-hub-signature-256'), 'sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(req.body).digest('hex'))) store.save(req.body);
        });`,
    },
    'github not-verified timing-unsafe-comparison:high',
  ],
  [
    'an age that dayjs tests',
    {
      'app.js': `${EXPRESS}${CRYPTO} import dayjs from 'dayjs'; app.post('/events', express.raw({ type: '*/*' }), (req, res) => {
        const time = req.get('x-slack-request-timestamp');
        if (dayjs.unix(+time).isBefore(dayjs().subtract(5, 'minute'))) return res.sendStatus(400);
        const mac = 'v0=' + crypto.createHmac('sha256', process.env.SECRET).update(\`v0:\${time}:\${req.body}\`).digest('hex');
        if (crypto.timingSafeEqual(Buffer.from(mac), Buffer.from(req.get('x-slack-signature')))) store.save(req.body);
        });`,
    },
    'slack verified',
  ],
  [
    'an age that date-fns tests',
    {
      'app.js': `${EXPRESS}${CRYPTO} import { differenceInMinutes, fromUnixTime } from 'date-fns'; app.post('/events', express.raw({
        type: '*/*' }), (req, res) => { const time = req.get('x-slack-request-timestamp');
        if (differenceInMinutes(new Date(), fromUnixTime(time)) > 5) return res.sendStatus(400);
        const mac = 'v0=' + crypto.createHmac('sha256', process.env.SECRET).update(\`v0:\${time}:\${req.body}\`).digest('hex');
        if (crypto.timingSafeEqual(Buffer.from(mac), Buffer.from(req.get('x-slack-signature')))) store.save(req.body);
        });`,
    },
    'slack verified',
  ],
  [
    'a decoder that is flushed',
    {
      'app/api/webhook/route.js': `${CRYPTO} export async function POST(req) { const dec = new TextDecoder(); let s = '';
        for await (const c of req.body) s += dec.decode(c, { stream: true }); s += dec.decode();
        if (crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(s).digest('hex')), Buffer.from(req.headers.get('x-hub-signature-256')))) store.save(s);
        }`,
    },
    'github verified',
  ],
  [
    'a stream that is read when it is readable',
    {
      's.js': `${CRYPTO} import http from 'http'; http.createServer((req, res) => { const cs = []; req.on('readable', () => {
        let c; while ((c = req.read()) !== null) cs.push(c); }); req.addListener('end', () => {
        const s = Buffer.concat(cs);
        if (crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(s).digest('hex')), Buffer.from(req.headers['x-hub-signature-256']))) store.save(s);
        }); });`,
    },
    'github verified',
  ],
  [
    'the end is listened for before the data',
    {
      's.js': `${CRYPTO} import http from 'http'; http.createServer((req, res) => { let s = ''; req.on('end', () => {
        if (crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(s).digest('hex')), Buffer.from(req.headers['x-hub-signature-256']))) store.save(s);
        }); req.on('data', (c) => (s += c)); });`,
    },
    'github verified',
  ],
  [
    'a token whose source cannot be traced',
    {
      'a.js': `${EXPRESS}${STORE} const token = [3, 1, 4].reverse().copyWithin(1); app.post('/hook', express.json(), (req, res) => {
        if (req.get('x-gitlab-token') === token) store.save(req.body); });`,
    },
    'gitlab verified timing-unsafe-comparison:medium',
  ],
]);

test.run();
