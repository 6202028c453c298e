import { fileURLToPath } from 'node:url';

/**
 * The absolute path of a file that ships with gatepost, such as `hooks/…` or `dist/wasm/…`.
 * This module sits one folder below the package's root both in `src/` and in `dist/`.
 */
export function packageFile(relativePath: string): string {
  return fileURLToPath(new URL(`../${relativePath}`, import.meta.url));
}
