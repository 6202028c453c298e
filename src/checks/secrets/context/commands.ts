import type { FileTraits } from '../file-traits.js';
import { valueAt, type Value } from '../secret.js';
import { lineBefore, matchAt } from '../text.js';
import type { Candidate } from './judge.js';
import { readString, readWord } from './literals.js';
import type { Role } from './names.js';

interface Command {
  name: RegExp;
  /** From the end of the name to the start of the value. */
  flag: RegExp;
  role: Role;
  /** The value is `user:password`. */
  hasUser?: true;
}

function laterFlag(flag: string): RegExp {
  return new RegExp(String.raw`(?: (?:[^\r\n|;]|\\\r?\n){0,300}?)?? ${flag}`, 'y');
}

/** Commands that take a secret after a flag whose own name does not tell. */
const COMMANDS: Command[] = [
  { name: /^(?:mysql|mariadb)[a-z-]*$/, flag: laterFlag('-p(?=\\S)'), role: 'password' },
  { name: /^(?:sshpass|login|mongo[a-z]*)$/, flag: laterFlag('-p '), role: 'password' },
  { name: /^sqlcmd$/, flag: laterFlag('-P '), role: 'password' },
  { name: /^redis-cli$/, flag: laterFlag('-a '), role: 'password' },
  { name: /^curl$/, flag: laterFlag('(?:-u ?|--user[ =])'), role: 'password', hasUser: true },
  { name: /^identified$/i, flag: / (?:with \w{1,40} )?by /iy, role: 'password' },
  { name: /^-pass(?:in|out)?$/, flag: / pass:/y, role: 'password' },
  { name: /^ConvertTo-SecureString$/i, flag: / (?:-String )?(?=["'])/iy, role: 'password' },
  {
    name: /^Basic$/,
    flag: / \W{2,5}(?:btoa|Buffer\.from|base64_encode)\(/y,
    role: 'password',
    hasUser: true,
  },
  { name: /^codecov/, flag: /\)?[^\r\n]{0,200}? -t /y, role: 'vendor' },
  { name: /^(?:auth|login)$/, flag: / /y, role: 'vendor' },
];

const PIPED = /(echo (?:-n )?["']?)([^\s"']+)["']? \|/;

/** With no password, the user is an API key. */
function passwordOf(login: Value): Value {
  const colon = login.value.indexOf(':');
  if (colon === login.value.length - 1) return valueAt(login.start, login.value.slice(0, -1));
  return valueAt(login.start + colon + 1, colon === -1 ? '' : login.value.slice(colon + 1));
}

function pipedTo(text: string, flag: Value): Candidate[] {
  const before = lineBefore(text, flag.start, 300);
  const match = PIPED.exec(before);
  if (!match) return [];
  const { 1: lead = '', 2: value = '', index } = match;
  const start = flag.start - before.length + index + lead.length;
  return [{ ...valueAt(start, value), name: flag.value, role: 'password' }];
}

export function passedToCommand(text: string, word: Value, traits: FileTraits): Candidate[] {
  if (word.value === '--password-stdin') return pipedTo(text, word);
  return COMMANDS.flatMap(({ name, flag, role, hasUser }) => {
    const lead = name.test(word.value) ? matchAt(flag, text, word.end) : undefined;
    if (lead === undefined) return [];
    const offset = word.end + lead.length;
    const value = readString(text, offset, traits) ?? readWord(text, offset, true);
    return value ? [{ ...(hasUser ? passwordOf(value) : value), name: word.value, role }] : [];
  });
}
