import type { Span } from '../../../../syntax/flow/form.js';
import { equals } from '../../engine/compare.js';
import { truthOf } from '../../engine/control.js';
import { algorithmNamed, argument, bodiesIn, decode, encode, hasher } from '../../engine/data.js';
import { derivedFrom, originsOf } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { namedIn } from '../../engine/tables.js';
import {
  ANSWER,
  UNKNOWN,
  external,
  unknown,
  constant,
  input,
  isNothing,
  stringOf,
  text,
  type Call,
  type Digest,
  type Encoding,
  type Value,
} from '../../engine/values.js';
import { passes } from '../../engine/verify.js';

/** Digests are hex unless their last argument asks for bytes. */
function outputOf(run: Run, call: Call, position: number): Encoding | undefined {
  const isBinary = truthOf(run, argument(call, position, 'binary'));
  if (isBinary === undefined) return undefined;
  return isBinary ? 'binary' : 'hex';
}

function digestOf(run: Run, call: Call, position: number): Digest {
  const algorithm = algorithmNamed(run, argument(call, 0, 'algo'), call.at);
  const encoding = outputOf(run, call, position);
  return { kind: 'digest', at: call.at, algorithm, data: argument(call, 1, 'data'), encoding };
}

/** With the data and the key changed round, the secret is still needed, but the text is another. */
const hmac: Primitive = (call, run) => {
  const digest = digestOf(run, call, 3);
  const key = argument(call, 2, 'key');
  const isSwapped =
    bodiesIn(run, key).some(({ part }) => part === 'raw') &&
    bodiesIn(run, digest.data).length === 0;
  return isSwapped
    ? { ...digest, key: digest.data, data: text([digest.data, key]) }
    : { ...digest, key };
};

/** The check that packages make: a hex HMAC-SHA256 of the body, compared in constant time. */
export function hasHmacOfBody(run: Run, at: Span, key: Value, offered: Value): Value {
  const data = input('raw');
  const digest: Digest = { kind: 'digest', at, algorithm: 'sha256', key, data, encoding: 'hex' };
  return isNothing(offered) ? constant(false) : equals(run, at, digest, offered, true);
}

const namedHash: Primitive = (call, run, { path: [algorithm] }) => {
  return {
    kind: 'digest',
    at: call.at,
    algorithm,
    data: argument(call, 0),
    encoding: outputOf(run, call, 1),
  };
};

const startHash: Primitive = (call, run) =>
  hasher(run, {
    at: call.at,
    algorithm: algorithmNamed(run, argument(call, 0), call.at),
    key: call.args[2],
  });

const finishHash: Primitive = (call, run) => {
  const digest = run.callMethod(argument(call, 0), 'digest', { at: call.at, args: [] });
  return encode(digest, outputOf(run, call, 1));
};

const toBase64: Primitive = (call) => encode(argument(call, 0), 'base64');

const pack: Primitive = (call, run) =>
  stringOf(call.args[0]) === 'H*'
    ? decode(argument(call, 1), 'hex')
    : derivedFrom(run, ...call.args);

/** Undefined where the signature is not the sender's. */
function checkWithPublicKey(
  run: Run,
  { at }: Call,
  signed: Value,
  offered: Value,
): boolean | undefined {
  const isFromSender =
    run.scenario.absentHeaders ?? originsOf(run, offered).some(({ kind }) => kind === 'input');
  return isFromSender ? passes(run, { method: 'public-key', at, signed, offered }) : undefined;
}

/** A forger can make it fail with -1, which is true. */
const verifyWithOpenSsl: Primitive = (call, run) => {
  const isGood = checkWithPublicKey(
    run,
    call,
    argument(call, 0, 'data'),
    argument(call, 1, 'signature'),
  );
  return isGood === undefined ? derivedFrom(run, ...call.args) : constant(isGood ? 1 : -1);
};

const verifyWithSodium: Primitive = (call, run) => {
  const isGood = checkWithPublicKey(
    run,
    call,
    argument(call, 1, 'message'),
    argument(call, 0, 'signature'),
  );
  return isGood === undefined ? derivedFrom(run, ...call.args) : constant(isGood);
};

/** PayPal's SDK is given the parts of the request one by one, and then asks PayPal. */
const askPayPal: Primitive = ({ at }, run, callee) => {
  if (!callee.path.includes('VerifyWebhookSignature')) return undefined;
  if (callee.path.at(-1) !== 'post') return external('PayPal', 'VerifyWebhookSignature');
  passes(run, { method: 'public-key', provider: 'paypal', at });
  return unknown([ANSWER]);
};

/** srmklive/paypal posts the event or the IPN to PayPal, and gives the answer. */
const askThroughPackage: Primitive = ({ at }, run, { path }) => {
  if (!/^verify(?:WebHook|IPN)$/i.test(path.at(-1) ?? '')) return undefined;
  passes(run, { method: 'public-key', provider: 'paypal', at });
  return unknown([ANSWER]);
};

export const CRYPTO: Record<string, Primitive> = {
  ':hash_hmac': hmac,
  ':hash': (call, run) => digestOf(run, call, 2),
  ...namedIn('', 'sha1 md5', namedHash),
  ':hash_init': startHash,
  ':hash_update': (call, run) =>
    run.callMethod(argument(call, 0), 'update', { at: call.at, args: call.args.slice(1) }),
  ':hash_final': finishHash,
  ':hash_equals': (call, run) =>
    equals(run, call.at, argument(call, 0, 'known_string'), argument(call, 1, 'user_string'), true),
  ':base64_encode': toBase64,
  ':base64_decode': (call) => decode(argument(call, 0), 'base64'),
  ...namedIn<Primitive>('', 'bin2hex sodium_bin2hex', (call) => encode(argument(call, 0), 'hex')),
  ...namedIn<Primitive>('', 'hex2bin sodium_hex2bin', (call) => decode(argument(call, 0), 'hex')),
  ':pack': pack,
  // It checks the query of a page that Shopify opens, and no body.
  'Shopify:Utils.validateHmac': () => UNKNOWN,
  'PayPal:*': askPayPal,
  'Srmklive:*': askThroughPackage,
  ':openssl_verify': verifyWithOpenSsl,
  ':sodium_crypto_sign_verify_detached': verifyWithSodium,
};
