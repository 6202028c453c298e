// Bundles src/ into dist/. The chunks are CommonJS because only scripts can keep V8's code cache
// on Node 20, and each `import()` in the source becomes a chunk that loads on demand.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { licenceNotices } from './licences.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const WASM_FILES = [
  'web-tree-sitter/web-tree-sitter.wasm',
  '@vscode/tree-sitter-wasm/wasm/tree-sitter-python.wasm',
  '@vscode/tree-sitter-wasm/wasm/tree-sitter-php.wasm',
];

/**
 * What every commit loads, with all that it imports, in few files: first what starts git, and the
 * rest while git works. Left alone, the bundler would make fifty.
 */
const HOT_CHUNKS = [
  { name: 'start', priority: 3, test: /src.cli.(main|commands.check)\.ts$/ },
  { name: 'gate', priority: 2, test: /src.(gate.check|cli.print-result)\.ts$/ },
  { name: 'checks', priority: 1, test: /src.checks.\w+.check\.ts$/ },
];

function hashFiles(...targets) {
  const hash = createHash('sha256');
  const add = (target) => {
    if (!fs.statSync(target).isDirectory()) return hash.update(fs.readFileSync(target));
    for (const name of fs.readdirSync(target).sort()) add(path.join(target, name));
  };
  targets.forEach(add);
  return hash.digest('hex');
}

async function bundle() {
  const { version } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  const facts = {
    version,
    engineHash: hashFiles('src', 'package.json', 'package-lock.json').slice(0, 16),
    rulesHash: hashFiles('src/checks'),
  };
  const { output } = await build({
    input: {
      gatepost: 'src/cli/bin.ts',
      main: 'src/cli/main.ts',
      index: 'src/index.ts',
      worker: 'src/gate/worker.ts',
    },
    platform: 'node',
    // cosmiconfig asks for the compiler only to load a .ts config, which gatepost never does.
    external: ['typescript'],
    checks: {
      // web-tree-sitter's loader uses it.
      eval: false,
      // It warns of a module that one lazy chunk imports directly and another lazily, which is fine.
      ineffectiveDynamicImport: false,
    },
    resolve: { mainFields: ['module', 'main'] },
    transform: { target: 'node20', define: { GATEPOST_BUILD: JSON.stringify(facts) } },
    output: {
      dir: 'dist',
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
      dynamicImportInCjs: false,
      codeSplitting: { groups: HOT_CHUNKS },
      strict: true,
      minify: !process.argv.includes('--no-minify'),
    },
  });
  fs.writeFileSync('dist/index.js', "export * from './index.cjs';\n");
  fs.writeFileSync('dist/import.cjs', 'module.exports = (url) => import(url);\n');
  fs.chmodSync('dist/gatepost.cjs', 0o755);
  const shipped = [
    ...output.flatMap((chunk) => chunk.moduleIds ?? []),
    ...WASM_FILES.map((file) => path.resolve('node_modules', file)),
  ];
  fs.writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licenceNotices(shipped));
}

function copyGrammars() {
  fs.mkdirSync('dist/wasm');
  for (const file of WASM_FILES) {
    fs.copyFileSync(path.join('node_modules', file), path.join('dist/wasm', path.basename(file)));
  }
}

/** One file that imports nothing, since none of the bundled packages is installed with gatepost. */
async function declareTypes() {
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const entry = { filePath: 'src/index.ts', output: { noBanner: true } };
  const [types] = generateDtsBundle([entry], {
    preferredConfigPath: 'scripts/tsconfig.types.json',
  });
  fs.mkdirSync('dist/types', { recursive: true });
  for (const name of ['index.d.cts', 'index.d.ts']) fs.writeFileSync(`dist/types/${name}`, types);
}

fs.mkdirSync('dist', { recursive: true });
for (const name of fs.readdirSync('dist')) {
  if (name !== 'types') fs.rmSync(path.join('dist', name), { recursive: true });
}
await bundle();
copyGrammars();
// The types take longer than all the rest, so they are renewed only on request, as for a package.
const lacksTypes = !process.argv.includes('--no-types') && !fs.existsSync('dist/types');
if (process.argv.includes('--types') || lacksTypes) await declareTypes();
