import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { maskTokens } from '../../model/mask.js';
import { runProgram, type ProgramResult } from '../../repo/run-program.js';

export const DEFAULT_TIMEOUT_SECONDS = 60;

const VIRTUAL_PYTHONS = ['.venv', 'venv'].flatMap((folder) => [
  `${folder}/bin/python`,
  `${folder}/Scripts/python.exe`,
]);
const PROBE_TIMEOUT_MS = 30_000;
const MAX_DETAIL_LENGTH = 200;

/** Runs programs in the package's folder, under one time limit each. */
export class Runner {
  constructor(
    readonly dir: string,
    readonly timeoutSeconds: number,
  ) {}

  run(command: string, args: string[], timeoutMs?: number): Promise<ProgramResult> {
    const importRoots = [path.join(this.dir, 'src'), this.dir, process.env.PYTHONPATH];
    const env = {
      // Test runners that would otherwise watch run once.
      CI: 'true',
      NO_COLOR: '1',
      // Under `node --test`, this would turn a nested run's summary into a binary stream.
      NODE_TEST_CONTEXT: undefined,
      npm_config_update_notifier: 'false',
      PYTHONDONTWRITEBYTECODE: '1',
      PYTHONPATH: importRoots.filter(Boolean).join(path.delimiter),
    };
    const limit = timeoutMs ?? this.timeoutSeconds * 1000;
    return runProgram(command, args, { cwd: this.dir, timeoutMs: limit, env });
  }

  exists(file: string): boolean {
    return fs.statSync(path.join(this.dir, file), { throwIfNoEntry: false })?.isFile() ?? false;
  }

  /** The first Python that has a module: the project's own environment, then each one on PATH. */
  async findPython(module: string): Promise<string | undefined> {
    const own = VIRTUAL_PYTHONS.map((file) => path.join(this.dir, file));
    const names = process.platform === 'win32' ? ['python.exe', 'py.exe'] : ['python3', 'python'];
    const folders = (process.env.PATH ?? '').split(path.delimiter).filter(path.isAbsolute);
    const onPath = folders.flatMap((folder) => names.map((name) => path.join(folder, name)));
    const probe = `import importlib.util as u, sys; sys.exit(not u.find_spec('${module}'))`;
    for (const python of [...own, ...onPath].filter((file) => fs.existsSync(file))) {
      const { exitCode } = await this.run(python, ['-c', probe], PROBE_TIMEOUT_MS);
      if (exitCode === 0) return python;
    }
    return undefined;
  }

  /** Why a run failed, in a few words that hold no secret and no absolute path of the package. */
  describeFailure({ timedOut, exitCode, output }: ProgramResult): string {
    if (timedOut) return `it timed out after ${this.timeoutSeconds} s`;
    const lines = stripVTControlCharacters(output).split(/[\r\n]+/);
    const error = lines.findLast((line) => /^\w*(?:Error|Exception)\b/.test(line));
    if (!error) return exitCode === undefined ? 'it was ended' : `it exited with ${exitCode}`;
    return maskTokens(error.replaceAll(this.dir + path.sep, '').replace(/\.$/, '')).slice(
      0,
      MAX_DETAIL_LENGTH,
    );
  }
}
