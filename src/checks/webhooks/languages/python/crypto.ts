// Digests, encodings and comparisons: hmac, hashlib, base64, PyNaCl and cryptography.
import { equals } from '../../engine/compare.js';
import { leave, mayThrow } from '../../engine/control.js';
import { algorithmNamed, argument, decode, encode, hasher } from '../../engine/data.js';
import { negate } from '../../engine/operators.js';
import { originsOf } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { named, namedIn } from '../../engine/tables.js';
import {
  isNothing,
  native,
  text,
  type Call,
  type Encoding,
  type Value,
} from '../../engine/values.js';
import { CHECK_ERROR, passes } from '../../engine/verify.js';
import { codecOf, decodeWith } from './bytes.js';
import { NONE } from './methods.js';

function hmacOf(run: Run, call: Call): Value {
  const given = argument(call, 2, 'digestmod', 'digest');
  // That was the default until Python 3.8, which refuses to guess.
  const algorithm = isNothing(given) ? 'md5' : algorithmNamed(run, given, call.at);
  return hasher(
    run,
    { at: call.at, algorithm, key: argument(call, 0, 'key') },
    argument(call, 1, 'msg'),
  );
}

const hash: Primitive = (call, run, callee) =>
  hasher(
    run,
    { at: call.at, algorithm: algorithmNamed(run, callee, call.at) },
    argument(call, 0, 'data', 'string'),
  );

/** A digest that is compared with a header as it came has been left in bytes. */
function facing(value: Value, other: Value): Value {
  if (other.kind !== 'input' || other.part !== 'header' || other.decodedAs) return value;
  if (value.kind === 'text') return text(value.parts.map((part) => facing(part, other)));
  return value.kind === 'digest' && !value.encoding ? { ...value, encoding: 'binary' } : value;
}

const compare: Primitive = (call, run) => {
  const [left, right] = [argument(call, 0, 'a', 'val1'), argument(call, 1, 'b', 'val2')];
  return equals(run, call.at, facing(left, right), facing(right, left), true);
};

const encoder =
  (encoding: Encoding): Primitive =>
  (call) =>
    encode(argument(call, 0, 's'), encoding);
const decoder =
  (encoding: Encoding): Primitive =>
  (call) =>
    decode(argument(call, 0, 's'), encoding);

function throwUnless(run: Run, isPassed: boolean): Value {
  if (!run.scenario.isForged) mayThrow(run, CHECK_ERROR);
  return isPassed ? NONE : leave(run, 'thrown', CHECK_ERROR);
}

function verifyWithPublicKey(
  run: Run,
  call: Call,
  signed: Value,
  offered: Value,
): Value | undefined {
  const isFromSender =
    run.scenario.absentHeaders ?? originsOf(run, offered).some(({ kind }) => kind === 'input');
  return isFromSender
    ? throwUnless(run, passes(run, { method: 'public-key', at: call.at, signed, offered }))
    : undefined;
}

/** PyNaCl takes the signature apart, or else in front of the message. */
const verifyWithNacl: Primitive = (call, run, callee) => {
  if (callee.path.at(-1) !== 'verify') return undefined;
  const [signed, offered] = [argument(call, 0, 'smessage'), argument(call, 1, 'signature')];
  return verifyWithPublicKey(run, call, signed, isNothing(offered) ? signed : offered);
};

const verifyWithCryptography: Primitive = (call, run, callee) =>
  callee.path.at(-1) === 'verify'
    ? verifyWithPublicKey(run, call, argument(call, 1, 'data'), argument(call, 0, 'signature'))
    : undefined;

/** The HMAC of `cryptography`, which can compare by itself. */
const cryptographyHmac: Primitive = (call, run) => {
  const algorithm = algorithmNamed(run, argument(call, 1, 'algorithm'), call.at);
  const mac = hasher(run, { at: call.at, algorithm, key: argument(call, 0, 'key') });
  const finish = ({ at }: Call): Value => run.callMethod(mac, 'digest', { at, args: [] });
  const verify = native((given) => {
    const same = equals(run, given.at, finish(given), argument(given, 0), true);
    return throwUnless(run, same.kind !== 'constant' || same.value === true);
  });
  mac.fields.set('finalize', { value: native(finish) }).set('verify', { value: verify });
  return mac;
};

const isEqual = (call: Call, run: Run): Value =>
  equals(run, call.at, argument(call, 0), argument(call, 1));

export const CRYPTO: Record<string, Primitive> = {
  'operator:eq': isEqual,
  'operator:ne': (call, run) => negate(run, isEqual(call, run)),
  ...namedIn<Primitive>('hmac', 'new HMAC', (call, run) => hmacOf(run, call)),
  'hmac:digest': (call, run) =>
    run.callMethod(hmacOf(run, call), 'digest', { at: call.at, args: [] }),
  ...namedIn('hashlib', 'md5 sha1 sha224 sha256 sha384 sha512', hash),
  'hashlib:new': (call, run) =>
    hasher(
      run,
      { at: call.at, algorithm: algorithmNamed(run, argument(call, 0), call.at) },
      argument(call, 1, 'data'),
    ),
  ...named('*:compare_digest *:constant_time_compare *:safe_str_cmp *:bytes_eq', compare),
  ...namedIn('base64', 'b64encode standard_b64encode encodebytes encodestring', encoder('base64')),
  ...namedIn('base64', 'b64decode standard_b64decode decodebytes decodestring', decoder('base64')),
  'base64:urlsafe_b64encode': encoder('base64url'),
  'base64:urlsafe_b64decode': decoder('base64url'),
  'codecs:encode': (call) => encode(argument(call, 0), codecOf(argument(call, 1, 'encoding'))),
  'codecs:decode': (call) => decodeWith(argument(call, 0), argument(call, 1, 'encoding')),
  'binascii:b2a_base64': encoder('base64'),
  'binascii:a2b_base64': decoder('base64'),
  ...namedIn('binascii', 'hexlify b2a_hex', encoder('hex')),
  ...named('binascii:unhexlify binascii:a2b_hex :bytes.fromhex :bytearray.fromhex', decoder('hex')),
  'nacl:*': verifyWithNacl,
  'cryptography:*': verifyWithCryptography,
  'cryptography:hazmat.primitives.hmac.HMAC': cryptographyHmac,
};
