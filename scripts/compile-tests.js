// Compiles the test files once for all, which spares each process the start-up of a loader.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { transform } from 'rolldown/utils';

/** A module finds files from the place of its source, and so must be told that place. */
const keepUrls = {
  name: 'keep-urls',
  transform: {
    filter: { code: 'import.meta.url' },
    async handler(code, id) {
      const define = { 'import.meta.url': JSON.stringify(pathToFileURL(id)) };
      const compiled = await transform(id, code, { define });
      if (compiled.errors.length > 0) this.error(compiled.errors[0]);
      return compiled.code;
    },
  },
};

const entryName = (file) => file.replaceAll('/', '-');

/** Gives the script for each file. They lie under node_modules, to find the packages there. */
export async function compileTests(files) {
  fs.mkdirSync('node_modules/.cache', { recursive: true });
  const dir = fs.mkdtempSync('node_modules/.cache/tests-');
  process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));
  await build({
    input: Object.fromEntries(files.map((file) => [entryName(file), file])),
    platform: 'node',
    external: (id) => !id.startsWith('.') && !path.isAbsolute(id) && !files.includes(id),
    plugins: [keepUrls],
    checks: { ineffectiveDynamicImport: false },
    output: { dir, entryFileNames: '[name].mjs', chunkFileNames: '[hash].mjs', keepNames: true },
  });
  return new Map(files.map((file) => [file, path.join(dir, `${entryName(file)}.mjs`)]));
}
