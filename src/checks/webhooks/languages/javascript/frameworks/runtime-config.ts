// Nuxt's `useRuntimeConfig()`, whose entries the environment overrides.
import { nodesIn } from '../../../../../syntax/flow/walk.js';
import { foldersAbove, joinPaths } from '../../../../../model/paths.js';
import { formOf } from '../../../engine/modules.js';
import type { Primitive, Run } from '../../../engine/run.js';
import { isSecretName, setting } from '../../../engine/settings.js';
import { constant, external, object, type Value } from '../../../engine/values.js';
import { firstExisting } from '../../questions.js';

const CONFIG_FILES = ['nuxt.config.ts', 'nuxt.config.js', 'nitro.config.ts'];

/** The text that the nearest config file gives an entry, alone or as the last of its fallbacks. */
function defaultOf(run: Run, from: string, name: string): Value | undefined {
  const places = foldersAbove(from).flatMap((folder) =>
    CONFIG_FILES.map((file) => joinPaths(folder, file)),
  );
  const path = firstExisting(run, places);
  const form = path === undefined ? undefined : formOf(run, path);
  const entries = nodesIn(form?.body ?? []).flatMap((node) =>
    node.kind === 'object' ? node.entries : [],
  );
  const written = entries.find(({ key }) => key?.kind === 'literal' && key.value === name)?.value;
  const last = written?.kind === 'logical' ? written.right : written;
  return last?.kind === 'literal' && typeof last.value === 'string'
    ? constant(last.value, last.at)
    : undefined;
}

export const useRuntimeConfig: Primitive = ({ at }, run) => {
  const config = external(undefined, 'config');
  const get = (name: string): Value =>
    isSecretName(name)
      ? setting(run, name, defaultOf(run, at.path, name))
      : run.member(config, name, at);
  return object({}, { get });
};
