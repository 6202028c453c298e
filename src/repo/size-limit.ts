import type { Content } from '../model/snapshot.js';

export const DEFAULT_MAX_FILE_SIZE = 10 * 1024 * 1024;
/** `max_file_size` is for the files that are checked, and must not shut out a large baseline. */
export const SETTINGS_SIZE_LIMIT = 256 * 1024 * 1024;

export function tooLarge(size: number, limit: number): Content {
  return { unreadable: `its ${size} bytes are over max_file_size (${limit})` };
}
