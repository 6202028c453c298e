import { nameOf } from '../../model/paths.js';
import { count } from '../../model/words.js';
import type { Project } from '../../syntax/project.js';
import { CYCLE, type Law, type Violation } from './violations.js';

const MAX_LOOP_SHOWN = 6;

function describeLoop({ path, target, loop }: Violation): string {
  const shown =
    loop.length === 0 && target !== path ? [target, '…'] : loop.slice(0, MAX_LOOP_SHOWN);
  const hidden = loop.length - shown.length;
  const rest = hidden > 0 ? [`(${count(hidden, 'more file')})`] : [];
  return [nameOf(path), ...shown, ...rest, nameOf(path)].join(' → ');
}

export function messageFor(violation: Violation): string {
  const { rule, from, to, target, via, typeOnly } = violation;
  if (rule === CYCLE) return `This import is on a loop: ${describeLoop(violation)}.`;
  const what = typeOnly ? `a type from ${target}` : target;
  const how = via.length > 0 ? ` (through ${via[0]})` : '';
  return `${from?.name} imports ${what}${how}, which is in the higher tier ${to?.name}.`;
}

export function fixFor({ rule, from, to, path, target }: Violation): string {
  if (rule === CYCLE) {
    return 'Move what these files need from each other into a file that imports none of them.';
  }
  return `Move ${nameOf(path)} up to ${to?.name}, or move what it needs from ${nameOf(target)} down to ${from?.name}.`;
}

/** Only for `layers`: a project need not use every tier of the default set or of a preset. */
export function emptyLayerWarnings({ tiers, settings }: Law, project: Project): string[] {
  if (!settings.layers) return [];
  const used = new Set(project.filesUnder('').map((path) => tiers.tierOf(project, path)));
  return tiers.all
    .filter((tier) => !used.has(tier))
    .map(({ name, rank }) => {
      const globs = settings.layers?.[rank]?.paths.join(', ');
      return `The layer "${name}" matches no file. Check its paths (${globs}): the first layer that matches a file gets it.`;
    });
}
