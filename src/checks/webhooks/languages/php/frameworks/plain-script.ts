// A script with no framework: the file is the route.
import { nameOf } from '../../../../../model/paths.js';
import type { Statement } from '../../../../../syntax/flow/form.js';
import { SCRIPT } from '../../../../../syntax/flow/php/names.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { formOf, modulesOf } from '../../../engine/modules.js';
import { callLayer } from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import { UNDEFINED, native, type Value } from '../../../engine/values.js';
import { runScript } from '../includes.js';
import { scriptOf } from '../symbols.js';
import { filesNaming, tells } from '../tells.js';
import { usesLaravelRouter, usesSlim } from './registrations.js';
import { workingScript } from './working.js';

const WEB_ROOT = /^(?:.*\/)?(?:public|public_html|web|www|htdocs)\//;

function requires(code: object, other: string): boolean {
  const calls = nodesIn(code).filter(
    (node) => node.kind === 'call' && nameIn(node.callee)?.startsWith('require'),
  );
  return nodesIn(calls).some(
    (node) => node.kind === 'literal' && nameOf(String(node.value)) === nameOf(other),
  );
}

function topLevelOf(run: Run, path: string): Statement[] {
  const script = scriptOf(run, path);
  return script?.kind === 'function' ? script.definition.body : [];
}

/** A part of another receiver is judged there, after whatever that one has checked. */
function isPartOfAnother(run: Run, path: string): boolean {
  return filesNaming(run, path).some(
    (other) => tells(run, other) && requires(topLevelOf(run, other), path),
  );
}

/** A script requires it for every request, as one does its guard, or a function does for some. */
function mayBeReached(run: Run, path: string): boolean {
  return filesNaming(run, path).some((other) => {
    const body = topLevelOf(run, other);
    if (!requires(body, path)) return requires(formOf(run, other) ?? {}, path);
    return body.some((statement) => statement.kind === 'evaluate' && requires(statement, path));
  });
}

function routes(run: Run, entry: string): Route[] {
  const form = formOf(run, entry);
  const script = scriptOf(run, entry);
  if (!form || script?.kind !== 'function' || script.definition.body.length === 0) return [];
  if (usesLaravelRouter(form) || usesSlim(form) || isPartOfAnother(run, entry)) return [];
  const { at } = script.definition;
  const value = native(() => runScript(run, entry, at) ?? UNDEFINED);
  const send = (): void => void callLayer(run, { value, at }, []);
  const idleGuards = (): Value[] => {
    send();
    const included = modulesOf(run).filter(({ form: { path } }) => path !== entry);
    return included.flatMap(({ scope }) =>
      [...scope.variables].flatMap(([name, cell]) => (name === SCRIPT ? [] : cell.value)),
    );
  };
  const isRequired = tells(run, entry) && mayBeReached(run, entry);
  return [
    {
      framework: 'php',
      path: `/${entry.replace(WEB_ROOT, '')}`,
      dispatches: true,
      isPresumed: true,
      isUnrouted: isRequired,
      isExposed: true,
      at,
      handler: workingScript(run, script),
      idleGuards,
      serve: send,
    },
  ];
}

export const PLAIN_SCRIPTS: Framework = { routes };
