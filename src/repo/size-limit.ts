import type { Content } from '../model/snapshot.js';

export const DEFAULT_MAX_FILE_SIZE = 10 * 1024 * 1024;

export function tooLarge(size: number, limit: number): Content {
  return { unreadable: `its ${size} bytes are over max_file_size (${limit})` };
}
