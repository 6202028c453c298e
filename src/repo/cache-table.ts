import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { writeAtomically } from './atomic-write.js';

const CHECKSUM_LENGTH = 40;

function checksum(body: Buffer): string {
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

/** The checksum is filled in afterwards, which spares a copy of the whole. */
function writeBody(file: string, parts: readonly string[]): void {
  const bytes = Buffer.from([' '.repeat(CHECKSUM_LENGTH), ...parts].join(''));
  bytes.write(checksum(bytes.subarray(CHECKSUM_LENGTH)));
  writeAtomically(file, bytes, { durable: false });
}

/**
 * One file of the cache: a checksum, then a line for each key and a line of JSON for its value.
 * A damaged file reads as empty. Of two runs that save at once the last wins, which loses only time.
 */
export class Table {
  /** Each key's row number, oldest first. Arrays hold the rest, as there is a row for every file. */
  private readonly rows = new Map<string, number>();
  private readonly values: string[] = [];
  private readonly isUsed: boolean[] = [];
  private readonly body: string;
  private readonly rowsInBody: number;
  private lengthSet = 0;
  private isSaved = true;
  private hasReplacedRow = false;

  /** Without a file, the table lasts only for this run. */
  constructor(
    private readonly file: string | undefined,
    private readonly maxLength: number,
  ) {
    this.body = file === undefined ? '' : readBody(file);
    const lines = this.body.split('\n');
    for (let index = 1; index < lines.length; index += 2) {
      this.append(lines[index - 1] ?? '', lines[index] ?? '');
    }
    this.rowsInBody = this.values.length;
  }

  /** This run has set more than the file may hold, so a further row would not be saved. */
  get isFull(): boolean {
    return this.lengthSet > this.maxLength;
  }

  /** A key holds no line end. */
  get<T>(key: string): T | undefined {
    const row = this.rows.get(key);
    if (row === undefined) return undefined;
    this.isUsed[row] = true;
    return JSON.parse(this.values[row] ?? 'null') as T;
  }

  has(key: string): boolean {
    return this.rows.has(key);
  }

  set(key: string, value: unknown): void {
    const json = JSON.stringify(value) ?? 'null';
    const known = this.rows.get(key);
    const row = known ?? this.append(key, json);
    this.values[row] = json;
    this.isUsed[row] = true;
    this.hasReplacedRow ||= known !== undefined;
    this.lengthSet += key.length + json.length;
    this.isSaved = false;
  }

  save(): void {
    if (this.isSaved || this.file === undefined) return;
    const added = [...this.rows.keys()].slice(this.rowsInBody).map((key) => this.lineOf(key));
    const length = added.reduce((total, line) => total + line.length, this.body.length);
    const fits = !this.hasReplacedRow && length <= this.maxLength;
    this.isSaved = true;
    writeBody(this.file, fits ? [this.body, ...added] : this.compacted());
  }

  private append(key: string, json: string): number {
    const row = this.values.length;
    this.rows.set(key, row);
    this.values.push(json);
    this.isUsed.push(false);
    return row;
  }

  private lineOf(key: string): string {
    return `${key}\n${this.values[this.rows.get(key) ?? -1]}\n`;
  }

  /** The rows that this run used, then the most recent others, as far as there is room. */
  private compacted(): string[] {
    const keys = [...this.rows.keys()];
    const used = keys.filter((_, row) => this.isUsed[row]);
    const others = keys.filter((_, row) => !this.isUsed[row]).reverse();
    const lines: string[] = [];
    let room = this.maxLength;
    for (const key of [...used, ...others]) {
      const line = this.lineOf(key);
      room -= line.length;
      if (room < 0) break;
      lines.push(line);
    }
    return lines.reverse();
  }
}
