// A controller may call the method that is named after the event, as in `$this->$method($payload)`.
import { nodesIn } from '../../../../../syntax/flow/walk.js';
import { PROVIDERS } from '../../../catalog/index.js';
import { signsOf } from '../../../engine/observe.js';
import type { Run } from '../../../engine/run.js';
import type { Closure } from '../../../engine/values.js';

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z*]/g, '');

function isNamedAfter(method: string, event: string): boolean {
  const subject = lettersOf(method.replace(/^(?:handle|when|on)/, ''));
  const [start = '', end] = lettersOf(event).split('*');
  return end === undefined ? subject === start : subject.startsWith(start) && subject.endsWith(end);
}

/** Such methods show the provider, as the names of the events themselves would. */
export function noteEventMethods(run: Run, { definition, self }: Closure): void {
  const isDynamic = nodesIn(definition).some(
    (node) =>
      node.kind === 'call' && node.callee.kind === 'member' && node.callee.key.kind !== 'literal',
  );
  if (!isDynamic || self?.kind !== 'object') return;
  const methods = self.class?.definition.members.map(({ name }) => name) ?? [];
  for (const event of PROVIDERS.flatMap(({ events = [] }) => events)) {
    if (methods.some((method) => isNamedAfter(method, event))) signsOf(run)?.words.add(event);
  }
}
