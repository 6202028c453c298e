// Loads the bundle's chunks with V8's code cache, which Node 20 does not keep by itself.
import fs from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';

/** Defined by the bundler. */
declare const GATEPOST_BUILD: { engineHash: string };

/** V8 compiles a function when it first runs, so a cache gains from a few runs, and then settles. */
const LEARNING_RUNS = 4;
/** Builds and Node versions that may be in use side by side. */
const KEPT_FOLDERS = 6;

type Load = (id: string) => unknown;

interface Compiled {
  runs: number;
  data?: Buffer;
}

/** Beside the package if that may be written, and so as trusted as the code is, else the user's. */
function cacheHome(): string | undefined {
  const root = path.dirname(__dirname);
  try {
    fs.accessSync(root, fs.constants.W_OK);
    return path.join(root, 'node_modules', '.cache', 'gatepost');
  } catch {
    const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
    const base = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && path.join(HOME, '.cache'));
    return base && path.join(base, 'gatepost');
  }
}

/** V8 trusts cached code blindly. So it is stored twice, which is quicker to check than any hash. */
function readCompiled(file: string): Compiled {
  try {
    const bytes = fs.readFileSync(file);
    const size = (bytes.length - 1) / 2;
    const data = bytes.subarray(0, size);
    return data.equals(bytes.subarray(size, -1)) ? { runs: bytes.at(-1) ?? 0, data } : { runs: 0 };
  } catch {
    return { runs: 0 };
  }
}

function writeCompiled(file: string, script: Script, runs: number): void {
  const data = script.createCachedData();
  const staging = `${file}.${process.pid}`;
  fs.writeFileSync(staging, Buffer.concat([data, data, Buffer.of(runs)]));
  fs.renameSync(staging, file);
}

function createFolder(folder: string): void {
  if (fs.mkdirSync(folder, { recursive: true }) === undefined) return;
  const home = path.dirname(folder);
  const newestFirst = fs
    .readdirSync(home)
    .map((name) => path.join(home, name))
    .sort((left, right) => fs.statSync(right).mtimeMs - fs.statSync(left).mtimeMs);
  for (const old of newestFirst.slice(KEPT_FOLDERS)) fs.rmSync(old, { recursive: true });
}

class ChunkLoader {
  private readonly modules = new Map<string, { exports: unknown }>();
  private readonly writes: (() => void)[] = [];

  constructor(
    private readonly folder: string,
    private readonly command: string,
    private readonly loadWithNode: Load,
  ) {}

  readonly load: Load = (id) => {
    if (!id.startsWith('./')) return this.loadWithNode(id);
    const known = this.modules.get(id);
    if (known) return known.exports;
    const module = { exports: {} };
    this.modules.set(id, module);
    const filename = path.join(__dirname, id);
    const run = this.compile(filename).runInThisContext() as (...scope: unknown[]) => void;
    run(module.exports, this.load, module, filename, __dirname);
    return module.exports;
  };

  save(): void {
    if (this.writes.length === 0) return;
    try {
      createFolder(this.folder);
      for (const write of this.writes) write();
    } catch {
      // Without the cache the next run is slower, and no more.
    }
  }

  private compile(filename: string): Script {
    const file = path.join(this.folder, `${this.command}-${path.basename(filename, '.cjs')}`);
    const { runs, data } = readCompiled(file);
    const code = fs.readFileSync(filename, 'utf8');
    const wrapped = `(function (exports, require, module, __filename, __dirname) {${code}\n})`;
    const script = new Script(wrapped, { filename, cachedData: data });
    const isUsable = data !== undefined && !script.cachedDataRejected;
    if (!isUsable || runs < LEARNING_RUNS) {
      this.writes.push(() => writeCompiled(file, script, isUsable ? runs + 1 : 1));
    }
    return script;
  }
}

export function loadWithCodeCache(entry: string, command: string, loadWithNode: Load): unknown {
  const home = cacheHome();
  if (!home) return loadWithNode(entry);
  const name = `${GATEPOST_BUILD.engineHash}-${process.version}-${process.arch}`;
  const loader = new ChunkLoader(path.join(home, name), command, loadWithNode);
  process.once('exit', () => loader.save());
  return loader.load(entry);
}
