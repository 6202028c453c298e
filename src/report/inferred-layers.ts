import type { Violation } from '../checks/tiers/violations.js';
import { groupBy } from '../model/collections.js';
import { count } from '../model/words.js';
import type { InferredLayers } from '../survey/infer/infer-layers.js';
import { layersYaml } from '../survey/infer/layers-yaml.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';
import { gapsJson, violationJson } from './wire.js';

const MAX_SHOWN_PER_PAIR = 10;
const NO_LAYERS = 'No folder or package here imports another, so there is no order to infer.';

/** `written` is the config file that now has the layers, if any. */
export function inferredLayersJson(inferred: InferredLayers, written?: string): object {
  return {
    schema_version: 'gatepost.infer-layers/v1',
    tiers: { layers: inferred.layers },
    import_count: inferred.imports,
    violation_count: inferred.violations.length,
    violations: inferred.violations.map(violationJson),
    ...gapsJson(inferred),
    written: written ?? null,
  };
}

function pairLines(pair: string, violations: Violation[]): string[] {
  const hidden = violations.length - MAX_SHOWN_PER_PAIR;
  return [
    `  ${pair}: ${violations.length}`,
    ...violations
      .slice(0, MAX_SHOWN_PER_PAIR)
      .map(({ path, location, specifier }) => `    ${path}:${location.line}  '${specifier}'`),
    ...(hidden > 0 ? [`    and ${hidden} more, which --json lists`] : []),
  ];
}

function breakLines({ imports, violations }: InferredLayers): string[] {
  const total = `Of ${count(imports, 'import')} between these layers,`;
  if (violations.length === 0) return [`${total} none breaks the order.`];
  const byPair = groupBy(violations, ({ from, to }) => `${from?.name} → ${to?.name}`);
  return [
    `${total} ${count(violations.length, 'breaks', 'break')} the order:`,
    ...[...byPair].flatMap(([pair, found]) => pairLines(pair, found)),
  ];
}

function gapLines({ unresolved, unparsed }: InferredLayers): string[] {
  const gaps = [
    ...(unresolved.length > 0
      ? [`${count(unresolved.length, 'import')} that did not resolve`]
      : []),
    ...(unparsed.length > 0 ? [`${count(unparsed.length, 'file')} that did not parse`] : []),
  ];
  return gaps.length > 0 ? [`Not counted, and listed by --json: ${gaps.join(' and ')}.`] : [];
}

function nextStep({ violations }: InferredLayers, written: string | undefined): string {
  if (written === undefined) return 'Add --write to put the layers in the config.';
  const done = `The layers are in ${printable(written)}.`;
  if (violations.length === 0) return `${done} Commit it, and no import can go upward from now on.`;
  return `${done} Before you commit it, accept today's violations, so that only new ones block:\n  gatepost baseline write --checks tiers`;
}

export function inferredLayersText(
  inferred: InferredLayers,
  colors: Colors,
  written?: string,
): string {
  if (inferred.layers.length === 0) return NO_LAYERS;
  const blocks = [layersYaml(inferred.layers), [...breakLines(inferred), ...gapLines(inferred)]];
  const body = blocks.map((lines) => lines.map(printable).join('\n'));
  return [...body, colors.bold(nextStep(inferred, written))].join('\n\n');
}
