// Equality, which is where a check written by hand gets its answer.
import { unique } from '../../../model/collections.js';
import type { Span } from '../../../syntax/flow/form.js';
import { HANDSHAKES } from '../catalog/index.js';
import { SIGNING_HEADER, truthOf } from './control.js';
import { noteEscape, signsOf } from './observe.js';
import {
  derivedFrom,
  isBody,
  isHeader,
  isSignatureOrigin,
  originsOf,
  valuesIn,
} from './origins.js';
import { isUnset } from './patterns.js';
import type { Run } from './run.js';
import { isProduction, isSecretName, noteEnvironment } from './settings.js';
import {
  ANSWER,
  DIGEST_LENGTH,
  OPAQUE,
  constant,
  isNothing,
  optionsOf,
  stringOf,
  type Constant,
  type Digest,
  type Encoding,
  type External,
  type Input,
  type Origin,
  type Value,
} from './values.js';
import { passes, type Attempt } from './verify.js';

const TOKEN_NAME = /token|secret|authorization|api[-_]?key|password|^key$|signature|hash$|auth$/i;
/** Meta's handshake has a token of its own, which protects no delivery. */
const HANDSHAKE_TOKEN = /verify_token/;
const QUERY_BUILDER = /^(?:(?:flask_)?sqlalchemy|sqlmodel|peewee)$/;
const GOOD_ANSWER = /^(?:SUCCESS|VERIFIED)$/i;
const BAD_ANSWER = /^(?:FAILURE|INVALID)$/i;

const isDigest = (origin: Origin): origin is Digest => origin.kind === 'digest';

const isRawBody = (origin: Origin): boolean => origin.kind === 'input' && origin.part === 'raw';

/** An HMAC, or a plain hash with a secret in it. */
function signatureIn(run: Run, value: Value): Digest | undefined {
  return originsOf(run, value)
    .filter(isDigest)
    .find(
      ({ key, data }) => key ?? originsOf(run, data).some((origin) => origin.kind === 'setting'),
    );
}

function encodingOf(run: Run, expected: Value, offered: Value): Encoding | undefined {
  const decoded = optionsOf(offered).find((option) => 'decodedAs' in option && option.decodedAs);
  if (decoded && 'decodedAs' in decoded) return decoded.decodedAs;
  const digests = [...valuesIn(run, [expected])].filter((value) => value.kind === 'digest');
  if (digests.length > 0) return digests.length === 1 ? digests[0]?.encoding : undefined;
  const origins = originsOf(run, expected);
  const encodings = unique(origins.filter(isDigest).flatMap(({ encoding }) => encoding ?? []));
  return encodings.length === 1 && !origins.includes(OPAQUE) ? encodings[0] : undefined;
}

function asSignatureCheck(
  run: Run,
  at: Span,
  expected: Value,
  offered: Value,
): Attempt | undefined {
  const digest = signatureIn(run, expected);
  if (!digest || isNothing(offered) || signatureIn(run, offered)) return undefined;
  // `Session.token == digest` only builds a query.
  if (offered.kind === 'external' && QUERY_BUILDER.test(offered.module ?? '')) return undefined;
  const origins = originsOf(run, offered);
  // No provider sends a cookie: what is signed there is a user's session.
  if (origins.some((origin) => isHeader(origin) && origin.name === 'cookie')) return undefined;
  const isOffered = origins.some((origin) => origin.kind === 'input' || origin === OPAQUE);
  // With its header left out, what is offered is a fallback such as the empty string.
  if (!isOffered && !run.scenario.absentHeaders) return undefined;
  const key = digest.key ?? originsOf(run, digest.data).find((origin) => origin.kind === 'setting');
  return {
    method: 'digest',
    at,
    digest,
    key,
    signed: digest.data,
    offered,
    encoding: encodingOf(run, expected, offered),
  };
}

function asTokenCheck(run: Run, at: Span, key: Value, offered: Value): Attempt | undefined {
  const given = originsOf(run, offered).filter(
    (origin): origin is Input => origin.kind === 'input',
  );
  // The sender may choose between the secrets of several tenants.
  const origins = originsOf(run, ...optionsOf(key.kind === 'digest' ? key.data : key));
  if (given.length === 0 || originsOf(run, offered).includes(OPAQUE)) return undefined;
  // A token may be kept in a record that the request chooses, but is not made from its bytes.
  const isStored = origins.includes(OPAQUE) && given.every(isHeader) && !origins.some(isRawBody);
  if (
    given.some(({ name }) => HANDSHAKE_TOKEN.test(name ?? '')) ||
    (!isStored && origins.some((one) => one.kind === 'input'))
  )
    return undefined;
  const isNamedToken = given.some(({ name }) => TOKEN_NAME.test(name ?? ''));
  const settings = origins.filter((origin) => origin.kind === 'setting');
  const isPathToken =
    key.kind === 'external' &&
    isSecretName(key.path.at(-1) ?? '') &&
    given.every(({ part }) => part === 'path');
  const isSecret =
    isPathToken || (settings.some(({ name }) => isSecretName(name)) && !given.some(isBody));
  const isLiteral =
    offered.kind === 'input' && (stringOf(key)?.length ?? 0) >= 8 && !isBody(offered);
  const isUntraced = key.kind === 'external' || (key.kind === 'unknown' && origins.length === 0);
  const isKept =
    settings.length > 0 ||
    isLiteral ||
    isStored ||
    origins.includes(OPAQUE) ||
    (isUntraced && given.some(isHeader));
  return isSecret || (isNamedToken && isKept) ? { method: 'token', at, key, offered } : undefined;
}

/** What is made from the fallback of a missing header cannot be the secret. */
function isBlind(run: Run, offered: Value, key: Value): boolean {
  const isSecret = originsOf(run, key).some(
    (one) => one.kind === 'setting' && isSecretName(one.name),
  );
  return isSecret && offered.kind === 'unknown' && offered.origins.length === 0;
}

function isUnreadSignature(run: Run, expected: Value, offered: Value): boolean {
  if (expected.kind !== 'external' || offered.kind !== 'input' || !isSignatureOrigin(offered))
    return false;
  return originsOf(run, expected).some(isBody);
}

/** The outcome, if comparing the two is a check. */
export function compareAsCheck(
  run: Run,
  at: Span,
  left: Value,
  right: Value,
  isConstantTime: boolean,
): boolean | undefined {
  // Hashing both sides first is a way to compare them in constant time.
  if (left.kind === 'digest' && right.kind === 'digest')
    return compareAsCheck(run, at, left.data, right.data, true);
  // With neither a token nor its header, only two fallbacks can match.
  if (run.scenario.absentHeaders && run.scenario.keyedChecks?.has(at))
    return stringOf(left) !== undefined && stringOf(left) === stringOf(right);
  // Only an empty header matches an empty token, and that request is tried on its own.
  const isEmptyToken = (key: Value, offered: Value): boolean =>
    stringOf(key) === '' && offered.kind === 'input' && offered.part === 'header';
  if (run.scenario.keyedChecks?.has(at) && (isEmptyToken(left, right) || isEmptyToken(right, left)))
    return false;
  const attempt =
    asSignatureCheck(run, at, left, right) ??
    asSignatureCheck(run, at, right, left) ??
    asTokenCheck(run, at, left, right) ??
    asTokenCheck(run, at, right, left);
  if (attempt) return passes(run, { ...attempt, isTimingUnsafe: !isConstantTime });
  if (isUnreadSignature(run, left, right) || isUnreadSignature(run, right, left))
    noteEscape(run, at, 'the expected signature is made by code that cannot be read');
  if (run.scenario.absentHeaders && (isBlind(run, left, right) || isBlind(run, right, left)))
    return false;
  // A header that was left out matches no stored token.
  const isEmpty = (value: Value): boolean => value.kind === 'constant' && !value.value;
  const isCheck = isConstantTime || run.scenario.checks?.has(at);
  return isCheck && run.scenario.absentHeaders && isEmpty(left) !== isEmpty(right)
    ? false
    : undefined;
}

function isSameConstant(one: Constant, other: Constant): boolean {
  return isNothing(one) ? isNothing(other) : one.value === other.value;
}

/** A flag of the environment is simulated as a boolean, and the program compares its text. */
function isSameFlag(flag: Constant, word: Constant): boolean {
  if (typeof flag.value !== 'boolean') return false;
  return (flag.value ? /^(?:true|1|yes)$/i : /^(?:false|0|no)$/i).test(stringOf(word) ?? '');
}

function constantsEqual(run: Run, one: Constant, other: Constant): boolean {
  noteEnvironment(run, one.value, other.value);
  return (
    isSameConstant(one, other) ||
    (isProduction(one.value) && isProduction(other.value)) ||
    isSameFlag(one, other) ||
    isSameFlag(other, one)
  );
}

function equalsConstant(run: Run, value: Value, other: Constant): boolean | undefined {
  if (value.kind === 'constant') return constantsEqual(run, value, other);
  // By the way it is read, a setting that is not there is nothing, false or empty.
  if (isUnset(run, value)) return !other.value;
  if (isNothing(other) && value.kind === 'unknown' && signatureIn(run, value)) return false;
  const word = stringOf(other);
  const origins = originsOf(run, value);
  if (word && origins.includes(ANSWER) && (GOOD_ANSWER.test(word) || BAD_ANSWER.test(word))) {
    return GOOD_ANSWER.test(word) !== run.scenario.isForged;
  }
  if (word && value.kind === 'input' && value.part === 'path') {
    run.trace.paths.add(word);
    return false;
  }
  if (word && origins.some((origin) => origin.kind === 'input')) signsOf(run)?.words.add(word);
  // A header is looked for among all the names, whatever their case.
  if (word?.includes('-') && origins.some((origin) => isHeader(origin) && !origin.name))
    signsOf(run)?.headers.add(word.toLowerCase());
  if (word && HANDSHAKES.has(word)) return false;
  if (['object', 'promise', 'function', 'class', 'list'].includes(value.kind)) return false;
  if (value.kind === 'setting' && isSecretName(value.name)) return truthOf(run, value) && false;
  const isSure =
    value.kind !== 'input' || value.part !== 'header' || SIGNING_HEADER.test(value.name ?? '');
  return !other.value && isSure && truthOf(run, value) ? false : undefined;
}

/** Such as `Result::INVALID`, of a class that cannot be read. */
function isNamedConstant(value: Value): value is External {
  if (value.kind !== 'external' || value.calls.length > 0 || value.path.length < 2) return false;
  return /^[A-Z][A-Z\d_]+$/.test(value.path.at(-1) ?? '');
}

function equalsPlainly(run: Run, at: Span, left: Value, right: Value): boolean | undefined {
  if (right.kind === 'constant') return equalsConstant(run, left, right);
  if (left.kind === 'constant') return equalsConstant(run, right, left);
  if (left === right && left.kind === 'object') return true;
  if (isNamedConstant(left) && isNamedConstant(right) && left.path.at(-2) === right.path.at(-2))
    return left.path.at(-1) === right.path.at(-1);
  if (!originsOf(run, left, right).includes(DIGEST_LENGTH)) return undefined;
  run.trace.lengthTest = at;
  // A request that is steered to the check has a signature of the right length.
  return !run.scenario.isForged || run.scenario.pins !== undefined || undefined;
}

export function equals(
  run: Run,
  at: Span,
  left: Value,
  right: Value,
  isConstantTime = false,
): Value {
  const outcome = compareAsCheck(run, at, left, right, isConstantTime);
  if (outcome !== undefined) return constant(outcome);
  const answers = new Set(
    optionsOf(left).flatMap((one) =>
      optionsOf(right).map((other) => equalsPlainly(run, at, run.force(one), run.force(other))),
    ),
  );
  const [answer] = answers;
  return answers.size === 1 && answer !== undefined
    ? constant(answer)
    : derivedFrom(run, left, right);
}

/** Models `strcmp` and its like, which give 0 for equal texts. */
export function ordering(run: Run, at: Span, left: Value, right: Value): Value {
  const same = equals(run, at, left, right);
  return same.kind === 'constant' ? constant(same.value ? 0 : 1) : same;
}
