// A script with no framework: the file is the route.

import { SCRIPT } from '../../../../../syntax/flow/php/names.js';
import { ROUTES } from '../../../candidates.js';

import { formOf, modulesOf } from '../../../engine/modules.js';
import { callLayer } from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import { UNDEFINED, native, type Value } from '../../../engine/values.js';
import { runScript } from '../includes.js';
import { scriptOf } from '../symbols.js';
import { markedFiles, namePattern, tells } from '../tells.js';
import { usesLaravelRouter, usesSlim } from './registrations.js';

const WEB_ROOT = /^(?:.*\/)?(?:public|public_html|web|www|htdocs)\//;

/** A part of another receiver is judged there, after whatever that one has checked. */
function isPartOfAnother(run: Run, path: string): boolean {
  const requiring = new RegExp(
    `^[^/#*\\n]*\\b(?:require|include)(?:_once)?\\b[^;\\n]*${namePattern(path).source}`,
    'm',
  );
  return markedFiles(run, ROUTES, requiring).some((other) => other !== path && tells(run, other));
}

function routes(run: Run, entry: string): Route[] {
  const form = formOf(run, entry);
  const script = scriptOf(run, entry);
  if (!form || script?.kind !== 'function' || script.definition.body.length === 0) return [];
  if (usesLaravelRouter(form) || usesSlim(form) || isPartOfAnother(run, entry)) return [];
  const { at } = script.definition;
  const value = native(() => runScript(run, entry, at) ?? UNDEFINED);
  const serve = (): void => void callLayer(run, { value, at }, []);
  const idleGuards = (): Value[] => {
    serve();
    const included = modulesOf(run).filter(({ form: { path } }) => path !== entry);
    return included.flatMap(({ scope }) =>
      [...scope.variables].flatMap(([name, cell]) => (name === SCRIPT ? [] : cell.value)),
    );
  };
  return [
    {
      framework: 'php',
      path: `/${entry.replace(WEB_ROOT, '')}`,
      dispatches: true,
      isPresumed: true,
      at,
      handler: script,
      idleGuards,
      serve,
    },
  ];
}

export const PLAIN_SCRIPTS: Framework = { routes };
