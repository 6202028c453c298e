import type { Violation } from '../checks/tiers/violations.js';
import { fixFor, messageFor } from '../checks/tiers/wording.js';
import type { Place } from '../model/finding.js';
import { count } from '../model/words.js';
import { tieredFileCount, type Wiring } from '../survey/wire.js';
import { languageOf } from '../syntax/languages.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

const NO_TIERS =
  'No file is in a tier, so no import can go upward. ' +
  '`gatepost recon --infer-layers` proposes tiers from the folders that you have.';

const verdictOf = ({ violations }: Wiring): 'PASS' | 'FAIL' =>
  violations.length > 0 ? 'FAIL' : 'PASS';

export function violationJson(violation: Violation): object {
  const language = languageOf(violation.path);
  return {
    rule: violation.rule,
    file: violation.path,
    line: violation.location.line,
    from_tier: violation.from?.name ?? null,
    to_tier: violation.to?.name ?? null,
    imported: violation.specifier,
    resolved: violation.target,
    via: violation.via,
    type_only: violation.typeOnly,
    language: language === 'component' ? 'javascript' : language,
    proposed_fix: fixFor(violation),
  };
}

export function gapsJson(wiring: Pick<Wiring, 'unresolved' | 'unparsed'>): object {
  return {
    unresolved: wiring.unresolved.map(({ path, location, specifier }) => ({
      file: path,
      line: location.line,
      imported: specifier,
    })),
    unparsed: wiring.unparsed.map(({ path, reason }) => ({ file: path, reason })),
  };
}

export function wireJson(wiring: Wiring): object {
  return {
    schema_version: 'gatepost.wire/v1',
    verdict: verdictOf(wiring),
    violation_count: wiring.violations.length,
    violations: wiring.violations.map(violationJson),
    ...gapsJson(wiring),
    tiers: wiring.tiers,
    edges: wiring.edges,
  };
}

const placeOf = ({ path, location }: Place): string => printable(`${path}:${location.line}`);

function violationText(violation: Violation, colors: Colors): string {
  const { rule, from, to, specifier } = violation;
  const tiers = `${from?.name ?? 'no tier'} → ${to?.name ?? 'no tier'}`;
  return [
    `${colors.red('×')} ${colors.bold(placeOf(violation))}  ${printable(tiers)}  ${colors.dim(rule)}`,
    `  '${printable(specifier)}': ${printable(messageFor(violation))}`,
    `  ${colors.cyan('fix ›')} ${printable(fixFor(violation))}`,
  ].join('\n');
}

function list(heading: string, items: string[]): string[] {
  return items.length === 0 ? [] : [[heading, ...items.map((item) => `  ${item}`)].join('\n')];
}

function summaryOf(wiring: Wiring, colors: Colors): string {
  const verdict = verdictOf(wiring);
  const paint = verdict === 'PASS' ? colors.green : colors.red;
  const used = wiring.tiers.filter(({ files }) => files > 0).length;
  const size = `${count(tieredFileCount(wiring), 'file')} in ${count(used, 'tier')}`;
  const headline = `wire: ${paint(verdict)}, ${count(wiring.violations.length, 'violation')}.`;
  return used === 0 ? `${headline}\n${NO_TIERS}` : `${headline} ${size}.`;
}

export function wireText(wiring: Wiring, colors: Colors): string {
  const { violations, unresolved, unparsed } = wiring;
  return [
    ...violations.map((violation) => violationText(violation, colors)),
    ...list(
      `${count(unresolved.length, 'import')} did not resolve:`,
      unresolved.map((entry) => `${placeOf(entry)}  '${printable(entry.specifier)}'`),
    ),
    ...list(
      `${count(unparsed.length, 'file')} did not parse:`,
      unparsed.map(({ path, reason }) => `${printable(path)}: ${reason}`),
    ),
    summaryOf(wiring, colors),
  ].join('\n\n');
}
