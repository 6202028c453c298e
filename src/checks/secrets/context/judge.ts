import { isCode, type FileTraits } from '../file-traits.js';
import type { GeneralRuleId } from '../rules/general.js';
import { NAMED_RULES } from '../rules/named.js';
import { UUID } from '../rules/rule.js';
import type { Secret, Value } from '../secret.js';
import { textAround, textBefore } from '../text.js';
import { isRealistic } from '../values/realistic.js';
import type { Role } from './names.js';

/** A value, and what its context says of it. */
export interface Candidate extends Value {
  name: string;
  role: Role;
}

const SCHEME = /^(?:Bearer|Basic|Token|Bot|SSWS|Api-?Key|Key|OAuth) +/i;
const CRYPTOGRAPHY = /cipher|hmac|crypt|\bsign\b|\baes|\bjwt|fernet/i;
/** Settings whose key every visitor gets, or that every developer's emulator shares. */
const PUBLIC_SETTINGS = /devstoreaccount1|docsearch|search.only|indexName|index_name/i;
const BADGE = /(?:\.svg|badge)[^\s"']*[?&]token=$/;
/** A field of a record, such as `gateway_key`, that refers to another record. */
const KEY_COLUMN = /(?:->|["'.])[a-z_]+_key\W{1,9}$/;
/** As in `session:…` and `uploads/…`. */
const NAMESPACED =
  /^(?!base64:|[a-zA-Z\d+/]{40,}=*$)[a-z_-]{3,}[:/]|[a-z][_-][\da-f]{8}-[\da-f]{4}-/;
/** A name that leaves open whose secret it is, so that the text before it may say. */
const UNSPECIFIC =
  /^(?:[-_$]|api|app|key|token|secret|o?auth|authorization|client|access|signing|server|private|password|bearer|github)+$|\./i;
const PRIVILEGED = /admin|write|secret|private|pass/i;

/** Takes `Bearer ` and the like off the front. */
function withoutScheme(candidate: Candidate): Candidate {
  const { length } = SCHEME.exec(candidate.value)?.[0] ?? '';
  if (length === 0) return candidate;
  const { start, value } = candidate;
  return { ...candidate, start: start + length, value: value.slice(length), name: 'Authorization' };
}

/** Lists, caches and records have keys too, and theirs are UUIDs, digests and short ids. */
function isLookupKey(text: string, candidate: Candidate, traits: FileTraits): boolean {
  const { name, value } = candidate;
  const isRecord = isCode(traits) || traits.isSample;
  if (UUID.test(value) || (isRecord && KEY_COLUMN.test(textBefore(text, candidate.start, 60))))
    return true;
  if (!/(?:^|\.)[_$]?keys?$/i.test(name)) return false;
  const isLikeAnId =
    value.length < 32 ||
    /[\da-f]{32}|[/:.]|^[a-z]{2,9}_[a-z\d]+$/i.test(value.replace(/^[\w+/]+=+$/, ''));
  const isParameter = /[?&]key=$/.test(textBefore(text, candidate.start, 5));
  return isLikeAnId && !isParameter && !CRYPTOGRAPHY.test(textAround(text, candidate, 200));
}

function vendorRule(text: string, { name, role, value, start }: Candidate): string | undefined {
  const fitting = NAMED_RULES.filter((rule) => rule.shape.test(value));
  const before = textBefore(text, start, role === 'secret' || role === 'password' ? 160 : 70);
  const named = fitting.find((rule) => rule.vendor.test(name));
  if (named || !(role === 'vendor' || UNSPECIFIC.test(name))) return named?.id;
  return fitting.find((rule) => rule.vendor.test(before))?.id;
}

function generalRule({ name, role }: Candidate): GeneralRuleId {
  if (/authorization$|^(?:bearer|basic)$/i.test(name)) return 'authorization-header';
  return role === 'password' ? 'generic-password' : 'generic-secret';
}

/** The secret that a candidate is, under its most specific rule. */
export function judge(text: string, found: Candidate, traits: FileTraits): Secret | undefined {
  const candidate = withoutScheme(found);
  const { name, role, ...value } = candidate;
  if (!isRealistic(value.value, role === 'vendor' ? 'secret' : role, traits)) return undefined;
  if (!PRIVILEGED.test(name) && PUBLIC_SETTINGS.test(textAround(text, value, 160)))
    return undefined;

  if (/key$/i.test(name) && NAMESPACED.test(value.value)) return undefined;
  if (BADGE.test(textBefore(text, value.start, 100))) return undefined;

  const rule = vendorRule(text, candidate);
  if (rule !== undefined) return { ...value, rule };
  if (role === 'vendor' || (role === 'possible' && isLookupKey(text, candidate, traits)))
    return undefined;
  return { ...value, rule: generalRule(candidate) };
}
