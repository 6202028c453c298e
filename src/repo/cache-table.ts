import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { writeAtomically } from './atomic-write.js';

const CHECKSUM_LENGTH = 40;

function checksum(body: string | Buffer): string {
  return createHash('sha1').update(body).digest('hex');
}

function readBody(file: string): string {
  try {
    const bytes = fs.readFileSync(file);
    const body = bytes.subarray(CHECKSUM_LENGTH);
    return bytes.toString('latin1', 0, CHECKSUM_LENGTH) === checksum(body) ? body.toString() : '';
  } catch {
    return '';
  }
}

/**
 * One file of the cache: a checksum, then a line for each key and a line of JSON for its value.
 * A damaged file reads as empty. Of two runs that save at once the last wins, which loses only time.
 */
export class Table {
  /** Oldest first. */
  private readonly rows = new Map<string, string>();
  private readonly used: string[] = [];
  private body: string;
  private added: string[] = [];
  private hasReplacedRow = false;

  /** Without a file, the table lasts only for this run. */
  constructor(
    private readonly file: string | undefined,
    private readonly maxLength: number,
  ) {
    this.body = file === undefined ? '' : readBody(file);
    const lines = this.body.split('\n');
    for (let index = 1; index < lines.length; index += 2) {
      this.rows.set(lines[index - 1] ?? '', lines[index] ?? '');
    }
  }

  /** A key holds no line end. */
  get<T>(key: string): T | undefined {
    const json = this.rows.get(key);
    if (json === undefined) return undefined;
    this.used.push(key);
    return JSON.parse(json) as T;
  }

  has(key: string): boolean {
    return this.rows.has(key);
  }

  set(key: string, value: unknown): void {
    this.hasReplacedRow ||= this.rows.has(key);
    this.rows.set(key, JSON.stringify(value) ?? 'null');
    this.used.push(key);
    this.added.push(key);
  }

  save(): void {
    if (this.added.length === 0 || this.file === undefined) return;
    const extended = this.body + this.added.map((key) => this.lineOf(key)).join('');
    const fits = !this.hasReplacedRow && extended.length <= this.maxLength;
    this.body = fits ? extended : this.compacted();
    this.added = [];
    writeAtomically(this.file, checksum(this.body) + this.body, { durable: false });
  }

  private lineOf(key: string): string {
    return `${key}\n${this.rows.get(key)}\n`;
  }

  /** The rows that this run used, then the most recent others, as far as there is room. */
  private compacted(): string {
    const lines: string[] = [];
    let room = this.maxLength;
    for (const key of new Set([...this.used, ...[...this.rows.keys()].reverse()])) {
      const line = this.lineOf(key);
      room -= line.length;
      if (room < 0) break;
      lines.push(line);
    }
    return lines.reverse().join('');
  }
}
