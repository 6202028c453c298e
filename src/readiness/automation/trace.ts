import { joinPaths } from '../../model/paths.js';
import { isScript } from '../../syntax/languages.js';
import { asTexts } from '../../syntax/packages/json.js';
import type { Checkout } from '../checkout/checkout.js';
import { Package } from '../checkout/package.js';
import { textOf } from '../checkout/values.js';
import { wildcardMatcher } from '../wildcards.js';
import { packageAround, packagesAimedAt } from './aim.js';
import { flagValues, managerCallOf, programOf, unwrap, type ManagerCall } from './command-line.js';
import { parseShell } from './shell.js';
import { prerequisitesOf, tasksOf, type Tasks } from './task-runners.js';

const SHELLS = /^(?:ba|z|da)?sh$|^source$|^\.$/;
const SCRIPT_RUNNERS = /^(?:node|tsx|ts-node|zx|jiti|bun|deno)$/;
/** What these run is written in files that gatepost does not read. */
const OPAQUE_PROGRAMS =
  /^(?:make|just|task|mise|moon|rush|gulp|grunt|hereby|nps|bazel|earthly|pwsh)$/;
const SPAWNS = /child_process|\bexeca\b|\btinyexec\b|\bzx\b|\bshelljs\b|cross-spawn/;
/** The manager's own commands, which a script of the same name does not replace. */
const BUILT_INS =
  /^(?:install|ci|add|publish|pack|audit|version|config|remove|update|link|dedupe)$/;
const LIFECYCLES = new Map([
  ['install', ['preinstall', 'postinstall', 'prepare']],
  ['ci', ['preinstall', 'postinstall', 'prepare']],
  ['pack', ['prepack', 'prepare']],
  ['publish', ['prepublishOnly', 'prepack', 'prepare']],
]);
const MAX_DEPTH = 50;

/** A command that is not just a way to run other commands. */
export interface Command {
  words: string[];
  folder: string;
}

/** All that some shell code leads to, through scripts, task runners and shell files. */
export class Trace {
  readonly commands: Command[] = [];
  /** The names of the package scripts that are run. */
  readonly scripts = new Set<string>();
  /** The commands whose work cannot be read. */
  readonly opaque: string[] = [];
  /** The text of each JS or TS file that is run and that starts other programs. */
  readonly programs: string[] = [];
  private readonly visited = new Set<string>();
  private depth = 0;

  constructor(readonly checkout: Checkout) {}

  shell(code: string, startFolder: string): this {
    if (this.depth === MAX_DEPTH) return this;
    this.depth++;
    const { commands, functions } = parseShell(code);
    let folder = startFolder;
    for (const words of commands.map((command) => unwrap(command, functions))) {
      if (words[0] !== 'cd' && words[0] !== 'pushd') this.command(words, folder);
      else
        folder = /^[^$/~-]/.test(words[1] ?? '') ? joinPaths(folder, words[1] ?? '') : startFolder;
    }
    this.depth--;
    return this;
  }

  /** Runs a script as a manager does, between its `pre` and `post` scripts. */
  script(pkg: Package, name: string): this {
    if (!pkg.scripts.has(name)) return this;
    for (const each of [`pre${name}`, name, `post${name}`]) this.scriptAlone(pkg, each);
    return this;
  }

  scriptAlone(pkg: Package, name: string): this {
    const code = pkg.scripts.get(name);
    if (code === undefined || !this.isFirstVisit('script', pkg.folder, name)) return this;
    this.scripts.add(name);
    if (code !== 'wireit') return this.shell(code, pkg.folder);
    for (const other of asTexts(pkg.field('wireit', name, 'dependencies'))) this.script(pkg, other);
    return this.shell(textOf(pkg.field('wireit', name, 'command')) ?? '', pkg.folder);
  }

  private isFirstVisit(...key: string[]): boolean {
    const { size } = this.visited;
    return this.visited.add(key.join('\0')).size > size;
  }

  private command(words: string[], folder: string): void {
    const program = programOf(words);
    if (program === '') return;
    const call = managerCallOf(words);
    const tasks = tasksOf(words);
    if (call && this.managerCall(call, folder)) return;
    if (tasks && this.tasks(tasks, folder)) return;
    if (program === 'concurrently') return this.concurrently(words, folder);
    if (this.shellFile(words, folder)) return;
    this.commands.push({ words, folder });
    const isComputed =
      program.includes('$') ||
      /\$/.test(call?.verb === 'run' ? (call.operands[0] ?? '') : (call?.verb ?? ''));
    if (OPAQUE_PROGRAMS.test(program) || isComputed) this.opaque.push(words.join(' '));
    if (SCRIPT_RUNNERS.test(program)) this.program(words, folder);
  }

  /** Whether the call is wholly accounted for by what it runs. */
  private managerCall(call: ManagerCall, from: string): boolean {
    const { manager, verb, operands, flags, rest } = call;
    const folder = joinPaths(from, call.folder ?? '');
    const packages = packagesAimedAt(call, from, this.checkout);
    if (BUILT_INS.test(verb) && !(manager === 'yarn' && verb === 'ci')) {
      const runsScripts =
        !flags.includes('--ignore-scripts') && (operands.length === 0 || verb === 'publish');
      const names = runsScripts ? (LIFECYCLES.get(verb) ?? []) : [];
      for (const pkg of packages) for (const name of names) this.scriptAlone(pkg, name);
      return false;
    }
    const isShorthand =
      manager === 'npm'
        ? /^(?:test|start)$/.test(verb)
        : manager !== 'bun' || !/^(?:test|build)$/.test(verb);
    const name = verb === 'run' ? (operands[0] ?? '') : verb;
    const isNamed = (script: string): boolean => script === name || matchesSelector(name, script);
    const scripts = packages.flatMap((pkg) =>
      [...pkg.scripts.keys()].filter(isNamed).map((script) => ({ pkg, script })),
    );
    if ((verb === 'run' || isShorthand) && scripts.length > 0) {
      for (const { pkg, script } of scripts) this.script(pkg, script);
      return true;
    }
    // pnpm and Yarn take any other word for an installed program.
    const runsProgram =
      verb === 'exec' || (manager !== 'npm' && manager !== 'bun' && !name.includes('$'));
    if (!runsProgram) return false;
    this.command(
      unwrap(verb === 'exec' || verb === 'run' ? ['npx', ...rest] : [verb, ...rest]),
      folder,
    );
    return true;
  }

  private tasks({ patterns, inMembers }: Tasks, folder: string): boolean {
    const { root, members, disk } = this.checkout;
    const all = new Set(patterns);
    if (inMembers)
      for (const task of all) for (const before of prerequisitesOf(task, disk)) all.add(before);
    const packages =
      inMembers && members.length > 0 ? members : [packageAround(folder, this.checkout) ?? root];
    let found = false;
    for (const pkg of packages) {
      const names = [...pkg.scripts.keys()].filter((name) =>
        [...all].some((task) => wildcardMatcher(task)(name)),
      );
      for (const name of names) this.script(pkg, name);
      found ||= names.length > 0;
    }
    // A target of nx need not be a script.
    if (inMembers) for (const task of all) this.scripts.add(task);
    return found;
  }

  private concurrently(words: string[], folder: string): void {
    for (const word of words.slice(1).filter((each) => /[\s:]/.test(each))) {
      const pattern = /^(?:npm|pnpm|yarn|bun):(\S+)/.exec(word)?.[1];
      if (pattern) this.tasks({ patterns: [pattern.replace('*', '**')], inMembers: false }, folder);
      else this.shell(word, folder);
    }
  }

  private shellFile(words: string[], folder: string): boolean {
    const isShell = SHELLS.test(programOf(words));
    const [inline] = isShell ? flagValues(words, /^-\w*c$/) : [];
    if (inline !== undefined) return Boolean(this.shell(inline, folder));
    const name = isShell ? words.slice(1).find((word) => !word.startsWith('-')) : programOf(words);
    if (name === undefined || (!isShell && !/^[^/@].*\//.test(name))) return false;
    const path = joinPaths(folder, name);
    const text = this.checkout.snapshot.has(path) ? this.checkout.disk.text(path) : undefined;
    if (text === undefined || !(isShell || /^#!.*sh\b/.test(text) || path.endsWith('.sh'))) {
      if (isScript(path)) this.program(['node', name], folder);
      else this.opaque.push(words.join(' '));
      return false;
    }
    if (this.isFirstVisit('file', path)) this.shell(text, folder);
    return true;
  }

  private program(words: string[], folder: string): void {
    const path = joinPaths(folder, words.slice(1).find(isScript) ?? '');
    const text = this.checkout.snapshot.has(path) ? this.checkout.disk.text(path) : undefined;
    if (text !== undefined && SPAWNS.test(text)) this.programs.push(text);
  }
}

/** pnpm takes `/pattern/` in place of a script's name. Only plain prefixes are understood here. */
function matchesSelector(selector: string, script: string): boolean {
  const prefix = /^\/\^?([\w:-]+)(?:\.[*+])?\$?\/$/.exec(selector)?.[1];
  return prefix !== undefined && script.startsWith(prefix);
}
