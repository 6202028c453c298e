import type { FileTraits } from '../file-traits.js';
import { valueAt } from '../secret.js';
import type { Candidate } from './judge.js';

const LONE_VALUE = /^(\s{0,9})(\S{8,512})\s{0,9}$/g;
const PGPASS_LINE = /^((?:[^:\s#]{1,255}:){4})(\S{1,255})/gm;

/** The values that only a file's name tells of: Rails's `master.key`, `db_password.txt`, `.pgpass`. */
export function namedByFile(text: string, { kind }: FileTraits): Candidate[] {
  if (kind !== 'pgpass' && kind !== 'lone-secret') return [];
  const role = kind === 'pgpass' ? 'password' : 'secret';
  const matches = text.matchAll(kind === 'pgpass' ? PGPASS_LINE : LONE_VALUE);
  return Array.from(matches, ({ 1: lead = '', 2: value = '', index }) => ({
    ...valueAt(index + lead.length, value),
    name: '',
    role,
  }));
}
