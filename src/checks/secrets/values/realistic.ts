import type { FileTraits } from '../file-traits.js';
import { decodeBase64Text } from './base64.js';
import { SAMPLE_LENGTH, weigh } from './evidence.js';
import { isLookAlike } from './look-alikes.js';
import { isPlaceholder } from './placeholder.js';
import { hasLongRandomPart, looksRandom } from './randomness.js';

/** How surely the context calls for a secret. The surer, the less the value has to prove. */
export type Expectation = 'password' | 'secret' | 'possible';

const MIN_SECRET_LENGTH = 12;
const MIN_POSSIBLE_LENGTH = 20;
const MIN_JUMBLE_BITS = 8;

/** As people make them: `Harbour2024`, `blue!Heron7`. */
const CHOSEN =
  /^(?:[A-Za-z][a-z]{3,}\d{2,}|(?=.*[a-z]{2})(?=.*\d)(?=.*[!@#$%^&*?])[A-Za-z\d][\w!@#$%^&*?.+-]+)$/;
const STOCK_LOGIN =
  /postgres|mysql|maria|mongo|redis|rabbit|minio|elastic|grafana|oracle|keycloak|neo4j|root|guest|user|local|docker|develop|^(?:dev|pwd?|sa)\b/i;
const SLOT =
  /[$#]\{[\w.:?()[\]'$-]*(?:\}|$)|\$\([\w .-]+\)|#?\{+ ?[\w.]* ?\}+|\$[A-Z_]{3,}\b|%\(\w+\)s/g;
const RARE_SYMBOLS = /(?:[!#%^&*~|<>@][^!#%^&*~|<>@]*){2}/;
const TOKEN = /^[\w+/=.~:|-]+$/;

/** Whether a password that is not random could still be in use. */
export function couldBeInUse(value: string, traits: FileTraits): boolean {
  return !traits.isSample && value.length >= 8 && !STOCK_LOGIN.test(value) && !isPlaceholder(value);
}

/** Generated passwords are so full of punctuation that their few letters can read as a word. */
function isJumble(value: string): boolean {
  const hasEveryKind = /[a-z]/i.test(value) && /\d/.test(value) && /[!@#%^&*]/.test(value);
  return hasEveryKind && value.length >= 12 && weigh(value).bits >= MIN_JUMBLE_BITS;
}

export function isGeneratedPassword(value: string, traits: FileTraits): boolean {
  if (traits.isSample) return value.length >= MIN_SECRET_LENGTH && looksRandom(value);
  return looksRandom(value) || isJumble(value);
}

function meets(value: string, expectation: Expectation, traits: FileTraits): boolean {
  if (expectation === 'possible') {
    return value.length >= MIN_POSSIBLE_LENGTH && TOKEN.test(value) && hasLongRandomPart(value);
  }
  if (expectation === 'secret') return value.length >= MIN_SECRET_LENGTH && looksRandom(value);
  if (isGeneratedPassword(value, traits)) return true;
  return value.length <= 40 && CHOSEN.test(value) && couldBeInUse(value, traits);
}

/** A generated value has an accent at most, and spaces only among much other punctuation. */
function isProse(value: string): boolean {
  const gaps = value.split(/[^!-~]/).length - 1;
  if (gaps > value.length / 10) return true;
  return /\s/.test(value) && !(RARE_SYMBOLS.test(value) && hasLongRandomPart(value));
}

/** Whether a value with no known shape could be a working secret. */
export function isRealistic(value: string, expectation: Expectation, traits: FileTraits): boolean {
  const literal = value.slice(0, SAMPLE_LENGTH).replace(SLOT, '');
  const isTemplate = literal.length < Math.min(value.length, SAMPLE_LENGTH);
  if (isProse(literal) || (isTemplate && !hasLongRandomPart(literal))) return false;
  if (!meets(literal, expectation, traits) || isLookAlike(value) || isPlaceholder(value))
    return false;

  const decoded = decodeBase64Text(value)?.trim();
  if (decoded === undefined) return true;
  const login = /^[\w.@-]*:(\S+)$/.exec(decoded)?.[1];
  if (login !== undefined) return isRealistic(login, 'password', traits);
  return isRealistic(decoded, expectation, traits);
}
