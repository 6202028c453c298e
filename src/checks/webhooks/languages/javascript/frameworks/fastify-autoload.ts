// @fastify/autoload, which registers each file of a folder as a plug-in under the folder's path.
import { isInside, nameOf, parentOf } from '../../../../../model/paths.js';
import { isTestPath } from '../../../candidates.js';
import { joinRoute } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { stringOf, type Call, type Value } from '../../../engine/values.js';
import { filesIn, moduleAt } from '../files.js';
import { option } from '../options.js';

interface Autoloaded {
  setUp: Value;
  prefix: string;
  /** They add hooks for the routes of their folder, and of the folders inside it. */
  autoHooks: Value[];
}

const SCRIPT = /(?<!\.d)\.[cm]?[jt]s$/;
const INDEX = /^index\./;
const AUTO_HOOKS = /^[_.]?auto_?hooks\./i;

export function autoloadedBy(run: Run, call: Call): Autoloaded[] {
  const folder = stringOf(option(run, call, 1, 'dir'));
  if (folder === undefined) return [];
  const files = filesIn(run, folder, call.at.path).filter(
    (file) => SCRIPT.test(file) && !isTestPath(file),
  );
  const load = (file: string): Value => moduleAt(run, call.at, `${folder}/${file}`, 'default');
  const filesNamed = (name: RegExp): string[] => files.filter((file) => name.test(nameOf(file)));
  const [indexes, hooks] = [filesNamed(INDEX), filesNamed(AUTO_HOOKS)];
  const options = option(run, call, 1, 'options');
  const base = stringOf(option(run, { ...call, args: [options] }, 0, 'prefix'));
  const isHidden = (file: string): boolean =>
    hooks.includes(file) ||
    indexes.some((index) => index !== file && parentOf(index) === parentOf(file));
  return files
    .filter((file) => !isHidden(file))
    .map((file) => ({
      setUp: load(file),
      prefix: joinRoute(base, parentOf(file)),
      autoHooks: hooks.filter((hook) => isInside(file, parentOf(hook))).map(load),
    }));
}
