import fs from 'node:fs';
import { EngineError, messageOf, UsageError } from '../model/errors.js';

/** Makes the folder, unless it is there and empty, and gives its real path. */
export function claimEmptyFolder(dir: string): string {
  const isTaken = fs.existsSync(dir) && (!fs.statSync(dir).isDirectory() || fs.readdirSync(dir)[0]);
  if (isTaken) throw new UsageError(`${dir} is not an empty folder: name a new one with --out.`);
  try {
    fs.mkdirSync(dir, { recursive: true });
  } catch (error) {
    throw new EngineError(`Could not make the folder ${dir} (${messageOf(error)}).`);
  }
  return fs.realpathSync.native(dir);
}
