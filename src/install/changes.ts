import type { FileChange } from '../rewrite/apply-changes.js';
import { encodeText } from '../syntax/decode.js';
import { exists, readDecoded } from './files.js';
import { fromRoot, type Site } from './site.js';

export function removal(site: Site, file: string): FileChange {
  return { kind: 'remove', path: fromRoot(site, file) };
}

export function move(site: Site, from: string, to: string): FileChange {
  return { kind: 'move', from: fromRoot(site, from), path: fromRoot(site, to) };
}

/** Gives a file this text, in the encoding that it has. Nothing, if it has the text already. */
export function textChanges(site: Site, file: string, text: string): FileChange[] {
  const before = readDecoded(file);
  if (before?.text === text) return [];
  const content = before ? encodeText({ ...before, text }) : Buffer.from(text);
  return [{ kind: exists(file) ? 'edit' : 'create', path: fromRoot(site, file), content }];
}
