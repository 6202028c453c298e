// Routes and middleware that are given as attributes, as with spatie/laravel-route-attributes.
import type { ClassMember, Expression } from '../../../../../../syntax/flow/form.js';
import { nameIn } from '../../../../../../syntax/flow/walk.js';
import { argument } from '../../../../engine/data.js';
import { joinRoute } from '../../../../engine/requests.js';
import type { Run } from '../../../../engine/run.js';
import {
  UNDEFINED,
  constant,
  list,
  stringOf,
  type Call,
  type Class,
  type Value,
} from '../../../../engine/values.js';
import { configured } from './config.js';
import { flatten, type Registration } from './router.js';

/** The arguments of each attribute whose class has a matching name. */
export function attributeCalls(
  run: Run,
  type: Class,
  attributes: Expression[] | undefined,
  pattern: RegExp,
): Call[] {
  return (attributes ?? []).flatMap((node) => {
    if (node.kind !== 'call' || !pattern.test(nameIn(node.callee) ?? '')) return [];
    const call: Call & { named: Record<string, Value> } = { at: node.at, args: [], named: {} };
    for (const { name, value } of node.args) {
      if (name) call.named[name] = run.evaluate(value, type.scope);
      else call.args.push(run.evaluate(value, type.scope));
    }
    return call;
  });
}

/** `Route` takes the methods before the arguments that `Post` and `Any` take. */
function postAttributes(run: Run, type: Class, { decorators }: ClassMember): Call[] {
  const listsPost = (call: Call): boolean =>
    flatten(run, [argument(call, 0, 'methods')]).some((one) => /^post$/i.test(stringOf(one) ?? ''));
  const general = attributeCalls(run, type, decorators, /RouteAttributes\\Attributes\\Route$/);
  return [
    ...attributeCalls(run, type, decorators, /RouteAttributes\\Attributes\\(?:Post|Any)$/),
    ...general.filter(listsPost).map((call) => ({ ...call, args: call.args.slice(1) })),
  ];
}

export function attributeRoutes(run: Run, type: Class): Registration[] {
  const { members, decorators } = type.definition;
  const [group] = attributeCalls(run, type, decorators, /\\(?:Prefix|Group)$/);
  const prefix = group && stringOf(argument(group, 0, 'prefix'));
  return members.flatMap((member) =>
    postAttributes(run, type, member).map((call) => ({
      prefix: joinRoute(prefix, stringOf(argument(call, 0, 'uri'))),
      name: stringOf(argument(call, 1, 'name')) ?? '',
      middleware: flatten(run, [
        configured(run, 'route-attributes.middleware', call.at) ?? UNDEFINED,
        argument(call, 2, 'middleware'),
      ]),
      excluded: [],
      action: list([type, constant(member.name)]),
      at: call.at,
    })),
  );
}
