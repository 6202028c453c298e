import type { Layer } from '../../model/settings.js';

const MAX_LINE = 100;
const NOT_A_STRING = /^(?:true|false|null|yes|no|on|off|y|n)$/i;

function quote(text: string): string {
  return /[\p{Cc}']/u.test(text) ? JSON.stringify(text) : `'${text}'`;
}

function layerLines({ name, paths }: Layer): string[] {
  const label = /^[a-z_][\w+-]*$/i.test(name) && !NOT_A_STRING.test(name) ? name : quote(name);
  const oneLine = `    - { name: ${label}, paths: [${paths.map(quote).join(', ')}] }`;
  if (oneLine.length <= MAX_LINE) return [oneLine];
  return [
    `    - name: ${label}`,
    '      paths:',
    ...paths.map((glob) => `        - ${quote(glob)}`),
  ];
}

/** The lines of a config that sets these layers. */
export function layersYaml(layers: readonly Layer[]): string[] {
  return ['tiers:', '  layers: # lowest first', ...layers.flatMap(layerLines)];
}
