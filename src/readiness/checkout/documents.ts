import { nameOf } from '../../model/paths.js';
import { languageOf } from '../../syntax/languages.js';
import type { Origin } from './checkout.js';
import { parseMarkdown, type Markdown } from './markdown.js';

export const README = /^readme$/;

/** A file such as README, in any case and with any extension of a document, or none. */
export function findDocument({ disk }: Origin, name: RegExp, folders = ['']): string | undefined {
  const isNamed = (path: string): boolean =>
    name.test(nameOf(path).toLowerCase().replace(/\..*/, ''));
  const found = folders
    .flatMap((folder) => disk.filesIn(folder))
    // `history.js` and `security.ts` are code.
    .filter((path) => isNamed(path) && languageOf(path) === undefined);
  // README.md comes before a translation such as README.de.md.
  const parts = (path: string): number => nameOf(path).split('.').length;
  return found.sort((left, right) => parts(left) - parts(right))[0];
}

export function readMarkdown({ disk }: Origin, path: string): Markdown {
  return parseMarkdown(disk.text(path) ?? '');
}
