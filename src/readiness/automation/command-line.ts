// What the words of one command mean.
import { isManagerName, type ManagerName } from '../checkout/manager.js';

const KEYWORDS = /^(?:if|then|else|elif|while|until|do|!|\{|\}|\w+=.*)$/s;
/** Programs that run the rest of their line. */
const WRAPPERS =
  /^(?:npx|pnpx|bunx|corepack|cross-env|dotenv|env-cmd|env|exec|time|timeout|sudo|nice|xvfb-run|c8|nyc|retry|sfw)$/;
const FLAGS_WITH_VALUE =
  /^(?:-[wCFp]|--(?:workspace|prefix|dir|cwd|filter|package|registry|tag|access|loglevel|cache|omit|include|reporter|workspace-concurrency|network-timeout|from|exclude|otp|userconfig|store-dir|publish-branch|cache-folder|mode))$/;
const MEMBER_FLAGS = /^(?:-r|--recursive|-ws|--ws|--workspaces)$/;
const ALIASES: Record<string, string> = {
  i: 'install',
  'run-script': 'run',
  t: 'test',
  x: 'exec',
  dlx: 'exec',
  'clean-install': 'ci',
};

export interface ManagerCall {
  manager: ManagerName;
  /** Such as `run`, `install` or `publish`, or the name of a script. */
  verb: string;
  operands: string[];
  flags: string[];
  /** The words after the verb. */
  rest: string[];
  /** The folder that a flag moves it to. */
  folder: string | undefined;
  /** The members that it is aimed at. `*` is all of them. */
  filters: string[];
}

/** `./node_modules/.bin/tsc` and `tsc@5` are both `tsc`. */
export function programOf(words: readonly string[]): string {
  const word = words[0] ?? '';
  return word.replace(/^.*node_modules\/\.bin\//, '').replace(/(?<=.)@[^/]*$/, '');
}

function afterWrapper([, ...words]: string[]): string[] {
  const isOwnWord = (word: string, index: number): boolean =>
    /^-|^\d+[smh]?$/.test(word) || /^(?:-[pef]|--package)$/.test(words[index - 1] ?? '');
  const start = words.findIndex((word, index) => !isOwnWord(word, index));
  return start === -1 ? [] : words.slice(start);
}

/** The command itself, without the variables, keywords and wrappers before it. */
export function unwrap(command: string[], shellFunctions: readonly string[] = []): string[] {
  let words = command;
  while (words[0] !== undefined) {
    if (KEYWORDS.test(words[0]) || shellFunctions.includes(words[0])) words = words.slice(1);
    else if (WRAPPERS.test(programOf(words))) words = afterWrapper(words);
    else break;
  }
  return words;
}

/** The values of a flag, written `--flag value` or `--flag=value`. */
export function flagValues(words: readonly string[], flag: RegExp): string[] {
  return words.flatMap((word, index) => {
    const [name = '', ...value] = word.split('=');
    if (!flag.test(name)) return [];
    return value.length > 0 ? [value.join('=')] : words.slice(index + 1, index + 2);
  });
}

function operandIndexes(words: readonly string[], manager: ManagerName): number[] {
  // For pnpm and Yarn, `-w` and `-p` are switches.
  const takesValue = (word = ''): boolean =>
    FLAGS_WITH_VALUE.test(word) && (manager === 'npm' || !/^-[wp]$/.test(word));
  return [...words.keys()].filter(
    (index) => index > 0 && !words[index]?.startsWith('-') && !takesValue(words[index - 1]),
  );
}

/** How many of Yarn's first operands only say where the command runs, and where that is. */
function yarnPrefix([first, second = '', third]: string[]): { length: number; filters: string[] } {
  if (first === 'workspace') return { length: third === 'npm' ? 3 : 2, filters: [second] };
  if (first === 'workspaces' && second === 'run') return { length: 1, filters: ['*'] };
  if (first === 'workspaces' && second === 'foreach')
    return { length: third === 'npm' ? 3 : 2, filters: ['*'] };
  return { length: first === 'npm' ? 1 : 0, filters: [] };
}

export function managerCallOf(command: readonly string[]): ManagerCall | undefined {
  const manager = programOf(command);
  if (!isManagerName(manager)) return undefined;
  const own = command.includes('--') ? command.slice(0, command.indexOf('--')) : command;
  const indexes = operandIndexes(own, manager);
  const all = indexes.map((index) => own[index] ?? '');
  const prefix = manager === 'yarn' ? yarnPrefix(all) : { length: 0, filters: [] };
  const flags = own.filter((word) => word.startsWith('-'));
  const isBareYarn =
    manager === 'yarn' && !flags.some((flag) => /^(?:-v|--version|--help)$/.test(flag));
  const [verb = isBareYarn ? 'install' : '', ...operands] = all.slice(prefix.length);
  const filterFlag = manager === 'npm' ? /^(?:-w|--workspace)$/ : /^(?:-F|--filter)$/;
  const named = [...prefix.filters, ...flagValues(own, filterFlag)];
  return {
    manager,
    verb: Object.hasOwn(ALIASES, verb) ? (ALIASES[verb] ?? verb) : verb,
    operands,
    flags,
    rest: command.slice((indexes[prefix.length] ?? command.length) + 1),
    folder: flagValues(own, /^(?:-C|--prefix|--dir|--cwd)$/)[0],
    filters: named.length === 0 && flags.some((flag) => MEMBER_FLAGS.test(flag)) ? ['*'] : named,
  };
}
