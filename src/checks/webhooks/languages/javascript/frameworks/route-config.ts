// React Router's `app/routes.ts`, which gives each route's file its path.
import { joinPaths } from '../../../../../model/paths.js';
import type { Expression } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { formOf } from '../../../engine/modules.js';
import { joinRoute } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';

function textOf(node: Expression | undefined): string | undefined {
  return node?.kind === 'literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The paths of the `prefix` and `route` calls around the file's name. Undefined if it is not listed. */
export function listedPath(run: Run, folder: string, file: string): string | undefined {
  const app = joinPaths(folder, 'app');
  const form = formOf(run, `${app}/routes.ts`) ?? formOf(run, `${app}/routes.js`);
  const nodes = nodesIn([form?.body, ...(form?.exports?.values() ?? [])]);
  const naming = nodes.find(
    (node) => node.kind === 'literal' && `${app}/${textOf(node)?.replace('./', '')}` === file,
  );
  if (!naming) return undefined;
  const around = nodes
    .filter((node) => node.kind === 'call')
    .filter(({ at }) => at.start <= naming.at.start && naming.at.end <= at.end)
    .filter(({ callee }) => /^(?:route|prefix)$/.test(nameIn(callee) ?? ''))
    .toSorted((left, right) => left.at.start - right.at.start);
  return joinRoute(...around.map(({ args }) => textOf(args[0]?.value)));
}
