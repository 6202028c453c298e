import { execa } from 'execa';

export interface ProgramOptions {
  cwd: string;
  timeoutMs: number;
  env?: Record<string, string | undefined>;
  /** `command` is a line for the system's shell. Only for commands that the user configured. */
  shell?: boolean;
}

export interface ProgramResult {
  /** Undefined if it did not start, or was ended. */
  exitCode: number | undefined;
  timedOut: boolean;
  /** The program is not installed. */
  notFound: boolean;
  stdout: string;
  /** stdout and stderr together. Not yet masked. */
  output: string;
}

const isWindows = process.platform === 'win32';
const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A hook's variables would point the program's own git commands at our repository and index. */
const REPOSITORY_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_PREFIX'];
/** How long to wait for output that a process outside the group keeps open. */
const DRAIN_MS = 500;

const running = new Set<number>();

function endTree(pid: number): void {
  if (isWindows)
    return void execa('taskkill', ['/pid', String(pid), '/t', '/f'], { reject: false });
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // The whole group has ended already.
  }
}

/** In a group of its own, a program does not get the terminal's Ctrl-C. */
function endAllAndLeave(signal: NodeJS.Signals): void {
  for (const pid of running) untrack(pid);
  process.kill(process.pid, signal);
}

function track(pid: number): void {
  if (running.size === 0) for (const signal of INTERRUPTS) process.on(signal, endAllAndLeave);
  running.add(pid);
}

function untrack(pid: number): void {
  if (running.delete(pid)) endTree(pid);
  if (running.size === 0) for (const signal of INTERRUPTS) process.off(signal, endAllAndLeave);
}

/** Runs a project's code. When it exits or its time is up, every process that it started ends. */
export async function runProgram(
  command: string,
  args: readonly string[],
  { cwd, timeoutMs, env, shell = false }: ProgramOptions,
): Promise<ProgramResult> {
  const unset = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined]));
  const subprocess = execa(command, args, {
    cwd,
    shell,
    env: { ...unset, ...env },
    stdin: 'ignore',
    all: true,
    reject: false,
    detached: !isWindows,
  });
  const { pid } = subprocess;
  let timedOut = false;
  const finish = (): void => {
    clearTimeout(timer);
    if (pid !== undefined) untrack(pid);
    for (const stream of [subprocess.stdout, subprocess.stderr]) {
      setTimeout(() => stream.destroy(), DRAIN_MS).unref();
    }
  };
  const timer = setTimeout(() => {
    timedOut = true;
    finish();
  }, timeoutMs);
  if (pid !== undefined) {
    track(pid);
    subprocess.once('exit', finish);
  }
  const { exitCode, code, stdout, all } = await subprocess;
  clearTimeout(timer);
  return {
    exitCode,
    timedOut,
    notFound: code === 'ENOENT',
    stdout: stdout ?? '',
    output: all ?? '',
  };
}
