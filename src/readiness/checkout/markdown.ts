import { once } from '../../model/collections.js';
import { extensionOf } from '../../model/paths.js';
import { Lines } from '../../syntax/lines.js';

/** A piece of a document, and the line on which it starts. */
export interface Passage {
  text: string;
  line: number;
}

export interface Markdown {
  headings: Passage[];
  /** Fenced and indented blocks, and inline spans. */
  code: Passage[];
  /** The other lines, without headings, comments and inline code. */
  prose: Passage[];
}

const FENCE = /^[\s>]*(?:[-*+] +|\d+\. +)?(`{3,}(?!.*`)|~{3,})/;
const HEADING = /^ {0,3}(?:#{1,6}\s+|={1,6}\s+(?=\w))(.*)|<h[1-6][^>]*>(.*)/i;
const UNDERLINE = /^ {0,3}(?:={2,}|-{2,}|~{2,2})\s*$/;
const INLINE_CODE = /(?<!`)(`+)([^`].*?)(?<!`)\1(?!`)|<code>(.*?)<\/code>/g;
const LIST_ITEM = /^\s*(?:[-*+]|\d+[.)])\s/;

export function isMarkdown(path: string): boolean {
  return /^(?:md|mdx|markdown)$/.test(extensionOf(path));
}

/** Keeps the line ends, so that lines keep their numbers. */
function withoutComments(text: string): string {
  return text.replace(/<!--[^]*?-->/g, (comment) => comment.replace(/[^\n]/g, ''));
}

/** Takes the fenced blocks out, and leaves empty lines in their place. */
function takeFencedBlocks(lines: string[]): Passage[] {
  const blocks: Passage[] = [];
  for (let start = 0; start < lines.length; start++) {
    const fence = FENCE.exec(lines[start] ?? '')?.[1];
    if (fence === undefined) continue;
    let end = start + 1;
    while (end < lines.length && !lines[end]?.replace(/^[\s>]*/, '').startsWith(fence)) end++;
    blocks.push({ text: lines.slice(start + 1, end).join('\n'), line: start + 2 });
    lines.fill('', start, end + 1);
    start = end;
  }
  return blocks;
}

export function parseMarkdown(source: string): Markdown {
  const outer = source.split(/\r\n?|\n/);
  const markdown: Markdown = { headings: [], code: takeFencedBlocks(outer), prose: [] };
  const lines = withoutComments(outer.join('\n')).split('\n');
  let isInList = false;
  for (const [index, text] of lines.entries()) {
    if (text.trim() === '' || UNDERLINE.test(text)) continue;
    const line = index + 1;
    isInList = LIST_ITEM.test(text) || (isInList && /^\s/.test(text));
    const marked = HEADING.exec(text);
    const title = marked
      ? (marked[1] ?? marked[2])
      : !isInList && UNDERLINE.test(lines[index + 1] ?? '') && text;
    for (const [, , span, tagged] of text.matchAll(INLINE_CODE))
      markdown.code.push({ text: span ?? tagged ?? '', line });
    if (typeof title === 'string') markdown.headings.push({ text: title, line });
    else if (/^(?: {4}|\t)(?!\s*<)/.test(text) && !isInList) markdown.code.push({ text, line });
    else markdown.prose.push({ text: text.replace(INLINE_CODE, ''), line });
  }
  return markdown;
}

export interface Sighting {
  match: RegExpMatchArray;
  line: number;
}

/** Each match of a global pattern in the passages, with its line. */
export function findIn(passages: readonly Passage[], pattern: RegExp): Sighting[] {
  return passages.flatMap(({ text, line }) => {
    const lines = once(() => new Lines(text));
    return [...text.matchAll(pattern)].map((match) => ({
      match,
      line: line + lines().locate(match.index).line - 1,
    }));
  });
}
