// Frameworks that call a controller's method by its name, such as CodeIgniter, CakePHP and Yii.
import type { Span } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { findMember, lineageOf } from '../../../engine/classes.js';
import { branch, halt } from '../../../engine/control.js';
import { formOf } from '../../../engine/modules.js';
import type { Run } from '../../../engine/run.js';
import { UNDEFINED, UNKNOWN, native, type Class, type Value } from '../../../engine/values.js';
import { instantiate } from '../container.js';
import { tellingFiles } from '../tells.js';
import { anyRequest } from './any-request.js';

/** These route by a table, in which any middleware may stand before a controller. */
const ROUTED_BY_TABLE = /^\\(?:Illuminate|Slim|Psr\\Http|App\\Http|Symfony\\Bundle)\\/;
const CONTROLLER = /Controller|^Action$/;
const FILTER_WITH_CHECK =
  /\bclass \w[^{]{0,200}(?:Filter|Middleware|Listener|Subscriber)[^]*(?:hash_equals|hash_hmac|[sS]ignature)/;
const BEFORE_ACTION = ['initialize', 'init', 'before', 'beforeFilter', 'beforeAction'];

export function isController({ definition: { name = '', parents, at } }: Class): boolean {
  const names = [name, ...parents.map((parent) => nameIn(parent)?.split('\\').at(-1) ?? '')];
  return names.some((one) => CONTROLLER.test(one)) || /(?:^|\/)controllers?\//i.test(at.path);
}

/** Whether requests get to the class's methods with no check on the way. */
export function isConventionalController(run: Run, type: Class): boolean {
  const nodes = nodesIn(formOf(run, type.definition.at.path) ?? {});
  if (nodes.some((node) => node.kind === 'name' && ROUTED_BY_TABLE.test(node.name))) return false;
  return isController(type) && tellingFiles(run, FILTER_WITH_CHECK).length === 0;
}

function giveRequest(run: Run, self: Value, lineage: Value[]): void {
  if (self.kind !== 'object') return;
  const request = run.slot(anyRequest);
  const members = { request, input: request, getRequest: native(() => request) };
  for (const [name, value] of Object.entries(members)) {
    const isOwn = self.fields.has(name) || findMember(lineage, name)?.member.value;
    if (!isOwn) self.fields.set(name, { value });
  }
}

/** Makes the controller, and runs the methods that come before each of its actions. */
export function startController(run: Run, type: Class, at: Span): Value {
  const self = instantiate(run, type, at);
  if (!isController(type)) return self;
  const lineage = lineageOf(run, type);
  giveRequest(run, self, lineage);
  for (const name of BEFORE_ACTION.filter((one) => findMember(lineage, one))) {
    const result = run.callMethod(self, name, { at, args: [UNKNOWN] });
    // Only Yii asks its method whether to go on.
    if (name === 'beforeAction') branch(run, at, result, (goes) => (goes ? UNDEFINED : halt(run)));
  }
  return self;
}
