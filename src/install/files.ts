import fs from 'node:fs';
import path from 'node:path';
import { codeOf } from '../model/errors.js';
import { decodeText, type DecodedText } from '../syntax/decode.js';

const ABSENT = ['ENOENT', 'ENOTDIR', 'EISDIR', 'ELOOP'];

function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** A link counts, even if it leads nowhere. */
export function exists(file: string): boolean {
  return unlessAbsent(() => fs.lstatSync(file)) !== undefined;
}

export function isLink(file: string): boolean {
  return unlessAbsent(() => fs.lstatSync(file))?.isSymbolicLink() ?? false;
}

export function isFolder(file: string): boolean {
  return unlessAbsent(() => fs.statSync(file))?.isDirectory() ?? false;
}

/** Windows has no such bit, and git runs any hook there. */
export function isExecutable(file: string): boolean {
  const mode = unlessAbsent(() => fs.statSync(file))?.mode ?? 0;
  return process.platform === 'win32' || (mode & 0o100) !== 0;
}

/** Resolves the links in a path whose end may not exist yet. */
export function realPath(file: string): string {
  const real = unlessAbsent(() => fs.realpathSync.native(file));
  const parent = path.dirname(file);
  return real ?? (parent === file ? file : path.join(realPath(parent), path.basename(file)));
}

export function readBytes(file: string): Buffer | undefined {
  return unlessAbsent(() => fs.readFileSync(file));
}

/** Undefined for a file that is absent or binary. */
export function readDecoded(file: string): DecodedText | undefined {
  const bytes = readBytes(file);
  return bytes && decodeText(bytes);
}

/** Empty for a file that is absent or binary. */
export function readText(file: string): string {
  return readDecoded(file)?.text ?? '';
}

export function filesIn(folder: string): string[] {
  return (unlessAbsent(() => fs.readdirSync(folder)) ?? []).map((name) => path.join(folder, name));
}

export function isWithin(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** With `/`, as sh and git write paths on every platform. */
export function withSlashes(file: string): string {
  return file.split(path.sep).join('/');
}
