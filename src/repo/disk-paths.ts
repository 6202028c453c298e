import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../model/errors.js';

/** The snapshot path of `to`, in a snapshot whose root is `from`. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).split(path.sep).join('/');
}

/** The real, absolute path of a folder that the user named. */
export function requireFolder(dir: string): string {
  const stats = fs.statSync(dir, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`The folder ${dir} does not exist: check the path.`);
  if (!stats.isDirectory()) throw new UsageError(`${dir} is a file: name its folder instead.`);
  return fs.realpathSync.native(dir);
}
