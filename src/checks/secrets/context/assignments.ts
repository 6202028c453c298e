import { isCode, type FileTraits } from '../file-traits.js';
import type { Value } from '../secret.js';
import { lineBefore, matchAt, textBefore } from '../text.js';
import { hasLongRandomPart } from '../values/randomness.js';
import type { Candidate } from './judge.js';
import { BEFORE_STRING, BEFORE_WORD, LINKS, SPACE_LINK, type Link } from './links.js';
import { readString, readWord } from './literals.js';
import { roleOf, roleOfMethod, type Role } from './names.js';

const MIN_LENGTH = 8;
const MAX_LIST_LENGTH = 50;

const SCHEME = /(?:Bearer|Basic|Token|Bot|SSWS|Api-?Key|Key|OAuth) (?=\S)/iy;
const LINE_START = /^\s*(?:(?:-|#|\/\/|export|ENV|ARG|set)\s+)?$/;
const OPEN_STRING = /[(,:=?+\s[](["'`])[\w /?&.:-]*$/;
const NEXT_IN_LIST = /\\?["'`],\s{0,200}/y;
const EXPRESSION = /^[$@&*!]?[A-Za-z_$][\w$]*(?:(?:\??\.|->|::)[A-Za-z_$][\w$]*)*(?:[([<]|$)/;
/** `Pwd=…;` in a connection string, and `?token=…` in an address. */
const IN_A_SETTING_STRING = /[;?&"']$/;

function readStrings(text: string, offset: number, traits: FileTraits): Value[] {
  const lead = matchAt(BEFORE_STRING, text, offset) ?? '';
  const values: Value[] = [];
  let value = readString(text, offset + lead.length, traits);
  while (value && values.push(value) < MAX_LIST_LENGTH && lead.startsWith('[')) {
    const comma = matchAt(NEXT_IN_LIST, text, value.end);
    value = comma === undefined ? undefined : readString(text, value.end + comma.length, traits);
  }
  return values;
}

function isExpression(value: string, traits: FileTraits): boolean {
  if (isCode(traits)) return !hasLongRandomPart(value) || /[(.[]/.test(value);
  return EXPRESSION.test(value) && /[.([<]|->|::/.test(value) && !hasLongRandomPart(value);
}

function readUnquoted(text: string, name: Value, offset: number, traits: FileTraits): Value[] {
  let start = offset + (matchAt(BEFORE_WORD, text, offset) ?? '').length;
  start += (matchAt(SCHEME, text, start) ?? '').length;
  const before = lineBefore(text, name.start, 80);
  const word = readWord(text, start, LINE_START.test(before));
  if (!word || word.value.length < MIN_LENGTH) return [];
  const isSetting = text.slice(name.end, start) === '=' && IN_A_SETTING_STRING.test(before);
  const reading = isSetting ? { ...traits, kind: 'data' as const } : traits;
  return isExpression(word.value, reading) ? [] : [word];
}

/** In `log("password: " + x + "!")` the quote after the name ends a string, and begins none. */
function closesString(text: string, name: Value, offset: number): boolean {
  const quote = text.charAt(offset);
  if (!/["'`]/.test(quote) || text.slice(name.end, offset).includes(quote)) return false;
  return OPEN_STRING.exec(lineBefore(text, name.start, 60))?.[1] === quote;
}

function valuesOf(text: string, name: Value, links: Link[], traits: FileTraits): Value[] {
  for (const { pattern, before, needsQuotes } of links) {
    const link = matchAt(pattern, text, name.end);
    if (link === undefined || before?.test(lineBefore(text, name.start, 80)) === false) continue;
    const offset = name.end + link.length;
    if (closesString(text, name, offset)) return [];
    const strings = readStrings(text, offset, traits);
    const values =
      strings.length > 0 || needsQuotes ? strings : readUnquoted(text, name, offset, traits);
    if (values.length > 0) return values;
  }
  return [];
}

function roleOfName(text: string, name: Value): Role | undefined {
  if (name.value === 'Basic') return 'possible';
  // The end of a path, as in a list of files and their digests.
  if (/\w\/$/.test(textBefore(text, name.start, 2)) && text[name.end] !== '=') return undefined;
  return text[name.end] === '(' ? roleOfMethod(name.value) : roleOf(name.value);
}

/** The values that a text gives to one name. */
export function assignedTo(text: string, name: Value, traits: FileTraits): Candidate[] {
  const takesSpace = /^(?:-|Bearer$|Basic$)/.test(name.value);
  const links = takesSpace ? [SPACE_LINK, ...LINKS] : LINKS;
  const values = valuesOf(text, name, links, traits).filter(
    ({ value }) => value.length >= MIN_LENGTH,
  );
  const role = values.length > 0 && roleOfName(text, name);
  return role ? values.map((value) => ({ ...value, name: name.value, role })) : [];
}
