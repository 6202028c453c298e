import { count } from '../model/words.js';
import type { Preset } from '../survey/demo/presets.js';
import type { Demo } from '../survey/demo/run-demo.js';
import { certifyJson, certifyText, verdictOf } from './certify.js';
import { createColors, type Colors } from './colors.js';
import { printable } from './printable.js';
import { reconJson, reconText } from './recon.js';
import { wireJson, wireText } from './wire.js';

const SCHEMA_VERSION = 'gatepost.demo/v1';

function expectationOf({ expected }: Preset): string {
  const { violations, score } = expected;
  return `${violations === 0 ? 'wire PASS' : count(violations, 'violation')}, score ${score}`;
}

export function presetsJson(presets: readonly Preset[]): object {
  return {
    schema_version: SCHEMA_VERSION,
    presets: presets.map(({ name, description, expected }) => ({ name, description, expected })),
  };
}

export function presetsText(presets: readonly Preset[]): string {
  const width = Math.max(...presets.map(({ name }) => name.length));
  const rows = presets.map((preset) => {
    return `${preset.name.padEnd(width)}  ${preset.description} (${expectationOf(preset)})`;
  });
  return [...rows, '', 'Try one with `gatepost demo run --preset NAME`.'].join('\n');
}

export function demoJson({ preset, recon, wire, certificate }: Demo, out: string): object {
  return {
    schema_version: SCHEMA_VERSION,
    preset: preset.name,
    output_root: out,
    recon: reconJson(recon),
    wire: wireJson(wire),
    certify: certifyJson(certificate),
  };
}

/** Each command with what it prints. */
function reportsOf({ recon, wire, certificate }: Demo, colors: Colors): [string, string][] {
  return [
    ['gatepost recon', reconText(recon, colors)],
    ['gatepost wire', wireText(wire, colors)],
    ['gatepost certify', certifyText(certificate, colors)],
  ];
}

function conclusionOf({ preset, wire, certificate, isAsExpected }: Demo): string {
  const found = `Wire ${verdictOf(wire.violations.length === 0)}, score ${certificate.score}/100`;
  return isAsExpected ? `${found}, as expected.` : `${found}. Expected: ${expectationOf(preset)}.`;
}

export function demoText(demo: Demo, out: string, colors: Colors): string {
  const reports = reportsOf(demo, colors).map(([command, report]) => {
    return `${colors.cyan(`$ ${command}`)}\n${report}`;
  });
  const place = `The sample is in ${printable(out)}, and DEMO.md there sums this up.`;
  return [...reports, `${conclusionOf(demo)}\n${place}`].join('\n\n');
}

export function demoMarkdown(demo: Demo): string {
  const { name, description } = demo.preset;
  const reports = reportsOf(demo, createColors(false)).map(([command, report]) => {
    return `## \`${command}\`\n\n\`\`\`text\n${report}\n\`\`\``;
  });
  const parts = [`# gatepost demo: ${name}`, `${description}. ${conclusionOf(demo)}`, ...reports];
  return `${parts.join('\n\n')}\n`;
}
