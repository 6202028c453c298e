import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { writeAtomically } from './atomic-write.js';

const CHECKSUM_LENGTH = 40;

function checksum(body: string | Buffer): string {
  return createHash('sha1').update(body).digest('hex');
}

function readRows(file: string): Map<string, string> {
  const rows = new Map<string, string>();
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch {
    return rows;
  }
  const body = bytes.subarray(CHECKSUM_LENGTH);
  if (bytes.toString('latin1', 0, CHECKSUM_LENGTH) !== checksum(body)) return rows;
  const lines = body.toString().split('\n');
  for (let index = 1; index < lines.length; index += 2) {
    rows.set(lines[index - 1] ?? '', lines[index] ?? '');
  }
  return rows;
}

/**
 * One file of the cache: a checksum, then a line for each key and a line of JSON for its value.
 * A damaged file reads as empty. Of two runs that save at once the last wins, which loses only time.
 */
export class Table {
  private readonly rows: Map<string, string>;
  private readonly used = new Set<string>();
  private isChanged = false;

  /** Without a file, the table lasts only for this run. */
  constructor(
    private readonly file: string | undefined,
    private readonly maxLength: number,
  ) {
    this.rows = file === undefined ? new Map<string, string>() : readRows(file);
  }

  /** A key holds no line end. */
  get<T>(key: string): T | undefined {
    const json = this.rows.get(key);
    if (json === undefined) return undefined;
    this.used.add(key);
    return JSON.parse(json) as T;
  }

  has(key: string): boolean {
    return this.rows.has(key);
  }

  set(key: string, value: unknown): void {
    this.rows.set(key, JSON.stringify(value) ?? 'null');
    this.used.add(key);
    this.isChanged = true;
  }

  /** Keeps the rows that this run used, then the most recent others, as far as there is room. */
  save(): void {
    if (!this.isChanged || this.file === undefined) return;
    const lines: string[] = [];
    let room = this.maxLength;
    for (const key of new Set([...this.used, ...this.rows.keys()])) {
      const line = `${key}\n${this.rows.get(key)}\n`;
      room -= line.length;
      if (room < 0) break;
      lines.push(line);
    }
    const body = lines.join('');
    writeAtomically(this.file, checksum(body) + body, { durable: false });
    this.isChanged = false;
  }
}
