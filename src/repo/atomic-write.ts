import fs from 'node:fs';
import path from 'node:path';
import { EngineError, messageOf } from '../model/errors.js';

interface WriteOptions {
  /** By default a file keeps its mode. */
  mode?: number;
  /** Wait until the bytes are on the disk. Only a cache can do without. */
  durable?: boolean;
}

/** Readers see the old file or the new one, whole, even after a kill or a full disk. */
export function writeAtomically(
  file: string,
  content: string | Uint8Array,
  { mode, durable = true }: WriteOptions = {},
): void {
  const staging = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const finalMode = mode ?? fs.statSync(file, { throwIfNoEntry: false })?.mode;
    fs.writeFileSync(staging, content, { flag: 'wx', flush: durable });
    if (finalMode !== undefined) fs.chmodSync(staging, finalMode);
    fs.renameSync(staging, file);
  } catch (error) {
    if (fs.existsSync(staging)) fs.rmSync(staging);
    throw new EngineError(`Could not write ${file} (${messageOf(error)}). It is unchanged.`);
  }
}
