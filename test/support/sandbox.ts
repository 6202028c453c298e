import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = path.join(PROJECT, 'dist', 'gatepost.cjs');

export type Files = Record<string, string | Uint8Array>;

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'gatepost-test-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

const home = path.join(scratch, 'home');
fs.mkdirSync(home);
fs.writeFileSync(
  path.join(home, '.gitconfig'),
  '[user]\nname = Test\nemail = test@example.invalid\n[init]\ndefaultBranch = main\n',
);

/** Nothing of the developer's own git settings, CI variables or colours reaches a test. */
const ENVIRONMENT = {
  PATH: process.env.PATH,
  SystemRoot: process.env.SystemRoot,
  HOME: home,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_EDITOR: 'true',
  LANG: 'C.UTF-8',
};

/** A temporary folder in which to run git and the built CLI. It is removed at exit. */
export class Sandbox {
  env: NodeJS.ProcessEnv = { ...ENVIRONMENT };

  constructor(readonly dir = fs.mkdtempSync(path.join(scratch, 'sandbox-'))) {}

  path(name: string) {
    return path.join(this.dir, name);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name: string) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  exists(name: string) {
    return fs.existsSync(this.path(name));
  }

  run(command: string, args: string[], input = '') {
    const options = { cwd: this.dir, env: this.env, input, maxBuffer: 1 << 28 };
    const { status, stdout, stderr } = spawnSync(command, args, { ...options, encoding: 'utf8' });
    return { status, stdout, stderr, output: stdout + stderr };
  }

  /** Throws if git fails. To test a refusal, use `run('git', […])`. */
  git(...args: string[]) {
    const { status, stdout, output } = this.run('git', args);
    if (status !== 0) throw new Error(`git ${args.join(' ')} failed:\n${output}`);
    return stdout.trim();
  }

  stage(files: Files = {}) {
    this.write(files).git('add', '--all');
    return this;
  }

  /** Commits the whole work tree without running hooks. */
  commit(files: Files = {}, message = 'change') {
    this.stage(files).git('commit', '--quiet', '--no-verify', '--allow-empty', '-m', message);
    return this;
  }

  gatepost(...args: string[]) {
    return this.run(process.execPath, [CLI, ...args]);
  }

  /** Runs a command with `--json`, and parses its report. */
  json(...args: string[]) {
    const result = this.gatepost(...args, '--json');
    if (!result.stdout) throw new Error(`gatepost ${args.join(' ')} failed:\n${result.stderr}`);
    return { ...result, report: JSON.parse(result.stdout) };
  }
}

/** A new git repository. Any files become its first commit. */
export function repository(files?: Files) {
  const sandbox = new Sandbox();
  sandbox.git('init', '--quiet');
  return files ? sandbox.commit(files) : sandbox;
}
