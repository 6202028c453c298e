import { compareAsCheck, equals } from '../../engine/compare.js';
import { mayThrow, promiseOf, write } from '../../engine/control.js';
import {
  algorithmNamed,
  argument,
  bodiesIn,
  decode,
  encode,
  encodingNamed,
  hasher,
} from '../../engine/data.js';
import { noteEscape } from '../../engine/observe.js';
import { derivedFrom, originsOf, read } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import {
  UNKNOWN,
  constant,
  native,
  object,
  text,
  type Call,
  type Cell,
  type Digest,
  type Value,
} from '../../engine/values.js';
import { CHECK_ERROR, passes } from '../../engine/verify.js';
import { named } from './built-ins.js';

const SUBTLE = [
  ':crypto.subtle',
  'crypto:subtle',
  'crypto:webcrypto.subtle',
  'uncrypto:subtle',
  'std/crypto/mod.ts:crypto.subtle',
  '@std/crypto:crypto.subtle',
];

function subtle(method: string, primitive: Primitive): Record<string, Primitive> {
  return named(SUBTLE.map((owner) => `${owner}.${method}`).join(' '), primitive);
}

const UNSEEN_SIGNATURE = 'what is checked could not be traced to the request';

function isDigestOfBody(run: Run, value: Value): boolean {
  return originsOf(run, value).some(
    (origin) => origin.kind === 'digest' && bodiesIn(run, origin.data).length > 0,
  );
}

const compareSafely: Primitive = (call, run) => {
  const result = equals(run, call.at, argument(call, 0), argument(call, 1), true);
  const digests = call.args.filter((side) => isDigestOfBody(run, side));
  if (result.kind !== 'constant' && digests.length === 1)
    noteEscape(run, call.at, UNSEEN_SIGNATURE);
  return result;
};

/** It throws where the lengths differ, which a sender can arrange. */
const timingSafeEqual: Primitive = (call, run, callee) => {
  const result = compareSafely(call, run, callee);
  if (run.scenario.isForged) mayThrow(run, CHECK_ERROR);
  return result;
};

function checkWithPublicKey(
  run: Run,
  { at }: Call,
  signed: Value,
  offered: Value,
  publicKey?: Value,
): Value {
  const isFromSender =
    run.scenario.absentHeaders ?? originsOf(run, offered).some((origin) => origin.kind === 'input');
  if (!isFromSender) {
    if (bodiesIn(run, signed).length > 0) noteEscape(run, at, UNSEEN_SIGNATURE);
    return derivedFrom(run, signed, offered);
  }
  return constant(passes(run, { method: 'public-key', at, signed, offered, publicKey }));
}

const createHmac: Primitive = (call, run) =>
  hasher(run, {
    at: call.at,
    algorithm: algorithmNamed(run, argument(call, 0), call.at),
    key: call.args[1],
  });

const createVerify: Primitive = (_, run) => {
  const data: Cell = { value: constant('') };
  const update = native((call) => {
    write(run, data, text([read(run, data), argument(call, 0)]));
    return self;
  });
  const verify = native((call) =>
    checkWithPublicKey(run, call, read(run, data), argument(call, 1), argument(call, 0)),
  );
  const self = object({ update, write: update, end: native(() => UNKNOWN), verify });
  return self;
};

/** What `subtle.sign` gives, where the key is one that `importKey` made for an HMAC. */
function subtleDigest(run: Run, { at }: Call, key: Value, data: Value): Digest | undefined {
  const hash = key.kind === 'object' ? run.member(key, 'hash', at) : undefined;
  if (!hash) return undefined;
  return {
    kind: 'digest',
    at,
    algorithm: algorithmNamed(run, hash, at),
    key: run.member(key, 'material', at),
    data,
  };
}

const importKey: Primitive = (call, run) => {
  const algorithm = argument(call, 2);
  const name =
    algorithm.kind === 'object' ? run.force(run.member(algorithm, 'name', call.at)) : algorithm;
  if (name.kind !== 'constant' || name.value !== 'HMAC') return derivedFrom(run, argument(call, 1));
  return object({ material: argument(call, 1), hash: run.member(algorithm, 'hash', call.at) });
};

const subtleVerify: Primitive = (call, run) => {
  const [offered, data] = [argument(call, 2), argument(call, 3)];
  const digest = subtleDigest(run, call, argument(call, 1), data);
  const outcome = digest && compareAsCheck(run, call.at, digest, offered, true);
  const result =
    outcome === undefined ? checkWithPublicKey(run, call, data, offered) : constant(outcome);
  return promiseOf(run, () => result);
};

/** crypto-js gives hex unless it is told otherwise. */
function cryptoJsHmac(algorithm: string): Primitive {
  return (call) => ({
    kind: 'digest',
    at: call.at,
    algorithm,
    data: argument(call, 0),
    key: argument(call, 1),
  });
}

/** `sha256.hmac(key, data)` of js-sha256 and its siblings, which gives hex. */
const jsShaHmac: Primitive = (call, _, { module = '' }) => ({
  kind: 'digest',
  at: call.at,
  algorithm: module.replace('js-', ''),
  key: argument(call, 0),
  data: argument(call, 1),
  encoding: 'hex',
});

/** `hmac(algorithm, key, data)`. Deno's package takes the encoding of its result fifth. */
const hmacAtOnce: Primitive = (call, run) => ({
  kind: 'digest',
  at: call.at,
  algorithm: algorithmNamed(run, argument(call, 0), call.at),
  key: argument(call, 1),
  data: argument(call, 2),
  encoding: encodingNamed(call.args[4]),
});

export const CRYPTO: Record<string, Primitive> = {
  ...named('*:createHmac :Bun.CryptoHasher bun:CryptoHasher', createHmac),
  '*:createHash': (call, run) =>
    hasher(run, { at: call.at, algorithm: algorithmNamed(run, argument(call, 0), call.at) }),
  '*:timingSafeEqual': timingSafeEqual,
  'crypto:createSecretKey': (call) => argument(call, 0),
  'crypto:createVerify': createVerify,
  'crypto:verify': (call, run) =>
    checkWithPublicKey(run, call, argument(call, 1), argument(call, 3), argument(call, 2)),
  ...named(
    'tsscmp: safe-compare: secure-compare: scmp: buffer-equal-constant-time:',
    compareSafely,
  ),
  ...named('tweetnacl:sign.detached.verify', (call, run) =>
    checkWithPublicKey(run, call, argument(call, 0), argument(call, 1)),
  ),
  ...subtle('importKey', importKey),
  ...subtle('sign', (call, run) => subtleDigest(run, call, argument(call, 1), argument(call, 2))),
  ...subtle('verify', subtleVerify),
  ...subtle('digest', (call, run) => ({
    kind: 'digest',
    at: call.at,
    algorithm: algorithmNamed(run, argument(call, 0), call.at),
    data: argument(call, 1),
  })),
  ...named(
    'js-sha1:hmac js-sha1:sha1.hmac js-sha256:hmac js-sha256:sha256.hmac js-sha512:hmac js-sha512:sha512.hmac',
    jsShaHmac,
  ),
  ...named('@noble/hashes/hmac:hmac @noble/hashes/hmac.js:hmac hmac/mod.ts:hmac', hmacAtOnce),
  ...named('*:bytesToHex *:encodeHex std/encoding/hex.ts:encode', (call) =>
    encode(argument(call, 0), 'hex'),
  ),
  ...named('*:encodeBase64 std/encoding/base64.ts:encode', (call) =>
    encode(argument(call, 0), 'base64'),
  ),
  ...named('*:hexToBytes *:decodeHex', (call) => decode(argument(call, 0), 'hex')),
  '*:decodeBase64': (call) => decode(argument(call, 0), 'base64'),
  '*:utf8ToBytes': (call) => argument(call, 0),
  ...named('crypto-js:HmacSHA1 crypto-js/hmac-sha1:', cryptoJsHmac('sha1')),
  ...named('crypto-js:HmacSHA256 crypto-js/hmac-sha256:', cryptoJsHmac('sha256')),
  ...named('crypto-js:HmacSHA512 crypto-js/hmac-sha512:', cryptoJsHmac('sha512')),
  ...named('crypto-js:enc.Base64.stringify crypto-js/enc-base64:stringify', (call) =>
    encode(argument(call, 0), 'base64'),
  ),
  ...named('crypto-js:enc.Hex.stringify crypto-js/enc-hex:stringify', (call) =>
    encode(argument(call, 0), 'hex'),
  ),
};
