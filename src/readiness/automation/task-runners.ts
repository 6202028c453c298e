// The programs that run a package's scripts by name.
import { asTexts } from '../../syntax/packages/json.js';
import { Disk } from '../checkout/disk.js';
import { parseJson } from '../checkout/document.js';
import { valueAt } from '../checkout/values.js';
import { flagValues, programOf } from './command-line.js';

export interface Tasks {
  /** Names of scripts. `*` stands for one part between colons, and `**` for any. */
  patterns: string[];
  /** They are run in every member, and not in the package itself. */
  inMembers: boolean;
}

const operandsOf = (words: readonly string[]): string[] =>
  words.filter((word) => !word.startsWith('-'));

function nxTargets(words: readonly string[]): string[] {
  const flag = words.findIndex((word) => /^(?:-t|--targets?)(?:=|$)/.test(word));
  if (flag !== -1) {
    const after = words.slice(flag + 1);
    const end = after.findIndex((word) => word.startsWith('-'));
    const listed = [
      ...(words[flag]?.split('=').slice(1) ?? []),
      ...after.slice(0, end === -1 ? undefined : end),
    ];
    return listed.flatMap((targets) => targets.split(','));
  }
  const [verb = '', target = ''] = operandsOf(words);
  return [verb === 'run' ? target.slice(target.indexOf(':') + 1) : verb.replace(/^affected:/, '')];
}

export function tasksOf(command: readonly string[]): Tasks | undefined {
  const words = command.slice(1);
  const operands = operandsOf(words);
  switch (programOf(command)) {
    case 'turbo': {
      const names = operands[0] === 'run' ? operands.slice(1) : operands;
      return { patterns: names.map((name) => name.replace(/^.*#/, '')), inMembers: true };
    }
    case 'nx':
      return { patterns: nxTargets(words), inMembers: true };
    case 'lerna':
      return operands[0] === 'run' ? { patterns: operands.slice(1), inMembers: true } : undefined;
    case 'run-s':
    case 'run-p':
    case 'npm-run-all':
    case 'npm-run-all2':
    case 'nr':
      return { patterns: operands.map((name) => name.split(' ')[0] ?? ''), inMembers: false };
    case 'node': {
      const patterns = flagValues(words, /^--run$/);
      return patterns.length > 0 ? { patterns, inMembers: false } : undefined;
    }
    default:
      return undefined;
  }
}

/** The tasks that turbo.json or nx.json runs before this one. */
export function prerequisitesOf(task: string, disk: Disk): string[] {
  return ['turbo.json', 'nx.json'].flatMap((path) => {
    const { fields } = parseJson(path, disk.text(path) ?? '{}', true);
    const tasks = fields.tasks ?? fields.pipeline ?? fields.targetDefaults;
    return asTexts(valueAt(tasks, task, 'dependsOn')).map((name) => name.replace(/^\^|^.*#/, ''));
  });
}
