// New code in the style of the file that it joins.
import type { SourceFile } from '../../syntax/source-file.js';
import { insert, replace, type FileEdit, type Range } from './repair.js';

/** A comment that speaks for the whole file, and so must stay on top of it. */
const FILE_COMMENT =
  /^#!|coding[:=]|@ts-(?:no)?check|@flow|@jsx|<reference|eslint-(?:disable\s|env)|licen[cs]e|copyright/i;

export class Layout {
  readonly lineEnd: string;

  constructor(
    readonly file: SourceFile,
    private readonly comments: readonly Range[],
  ) {
    this.lineEnd = /\r\n?|\n/.exec(file.text)?.[0] ?? '\n';
  }

  textOf({ start, end }: Range): string {
    return this.file.text.slice(start, end);
  }

  /** The text, with spaces in place of its comments. */
  codeOf(range: Range): string {
    const characters = this.textOf(range).split('');
    for (const { start, end } of this.comments) {
      if (end > range.start)
        characters.fill(' ', Math.max(0, start - range.start), end - range.start);
    }
    return characters.join('');
  }

  /** One step of indentation. */
  indentUnit(): string {
    return /[{:]\r?\n([ \t]+)[^\s*]/.exec(this.file.text)?.[1] ?? '  ';
  }

  /** `name`, with a number if that word stands anywhere in the file. */
  freshName(name: string): string {
    const words = new Set(this.codeOf({ start: 0, end: this.file.text.length }).match(/[\w$]+/g));
    let fresh = name;
    for (let number = 2; words.has(fresh); number++) fresh = `${name}${number}`;
    return fresh;
  }

  /** Whether only indentation stands before the offset on its line. */
  startsLine(offset: number): boolean {
    return this.leadOf(offset).trim() === '';
  }

  /** Inserts lines above a statement and the comments that belong to it, at its indentation. */
  insertAbove(statement: Range, lines: readonly string[]): FileEdit {
    const indent = /^[ \t]*/.exec(this.leadOf(statement.start))?.[0] ?? '';
    const text = lines.map((line) => `${line && indent + line}${this.lineEnd}`).join('');
    if (!this.startsLine(statement.start)) {
      return insert(this.file, statement.start, `${text.trimStart()}${indent}`);
    }
    return insert(this.file, this.linesOf(statement).start, text);
  }

  /** Inserts a definition above a statement, set off by this many blank lines on each side. */
  insertDefinition(statement: Range, lines: readonly string[], spacing = 1): FileEdit {
    const { start } = this.linesOf(statement);
    const blank = new Array<string>(spacing).fill('');
    const isSetOff = start === 0 || this.file.lines.textOf(this.lineOf(start) - 1).trim() === '';
    return this.insertAbove(statement, [...(isSetOff ? [] : blank), ...lines, ...blank]);
  }

  /** The whole lines of a statement, from the comments that belong to it to its last line end. */
  linesOf(statement: Range): Range {
    const { lines } = this.file;
    let first = this.lineOf(statement.start);
    for (const comment of this.comments.toReversed()) {
      const isAttached =
        this.lineOf(comment.end - 1) === first - 1 && this.startsLine(comment.start);
      if (isAttached && !FILE_COMMENT.test(this.textOf(comment)))
        first = this.lineOf(comment.start);
    }
    return { start: lines.startOf(first), end: lines.startOf(this.lineOf(statement.end) + 1) };
  }

  /** Replaces an expression with one that starts with a word, which must not join the word before. */
  replaceExpression(range: Range, text: string): FileEdit {
    const touchesWord = /\w/.test(this.file.text[range.start - 1] ?? '');
    return replace(this.file, range, touchesWord ? ` ${text}` : text);
  }

  /** What stands between two operands that become arguments: line breaks and comments stay. */
  separatorFor(left: Range, operator: Range, right: Range): string {
    const before = this.textOf({ start: left.end, end: operator.start });
    const after = this.textOf({ start: operator.end, end: right.start });
    if (before.trim() === '' && /[\r\n]/.test(after)) return `,${after}`;
    return /[^ ]/.test(before) ? `,${before}${after.replace(/^ +/, '')}` : `,${after || ' '}`;
  }

  private lineOf(offset: number): number {
    return this.file.lines.locate(offset).line;
  }

  private leadOf(offset: number): string {
    return this.textOf({ start: this.file.lines.startOf(this.lineOf(offset)), end: offset });
  }
}
