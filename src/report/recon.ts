import { count } from '../model/words.js';
import type { Recon } from '../survey/recon/recon.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

export function reconJson(recon: Recon): object {
  return {
    schema_version: 'gatepost.recon/v1',
    language_distribution: recon.languages,
    primary_language: recon.primaryLanguage ?? null,
    symbol_count: recon.symbols.length,
    tier_distribution: recon.tiers,
    effect_distribution: recon.effects,
    recommendations: recon.recommendations,
    symbols: recon.symbols.map((symbol) => ({
      qualname: symbol.qualname,
      kind: symbol.kind,
      file: symbol.path,
      line: symbol.line,
      language: symbol.language,
      suggested_tier: symbol.tier,
      effects: symbol.effects,
      rationale: symbol.rationale,
    })),
    unparsed: recon.unparsed.map(({ path, reason }) => ({ file: path, reason })),
  };
}

/** Indented rows of a name and a number, in two columns. */
function countRows(counts: Record<string, number>): string[] {
  const rows = Object.entries(counts).map(([name, amount]) => [printable(name), `${amount}`]);
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map(([name = '', amount = '']) => {
    return `  ${name.padEnd(widthOf(0))}  ${amount.padStart(widthOf(1))}`;
  });
}

/** A heading and its rows, then an empty line. Nothing where there is no row. */
export function section(heading: string, rows: string[], colors: Colors): string[] {
  return rows.length > 0 ? [colors.bold(heading), ...rows, ''] : [];
}

export function reconText(recon: Recon, colors: Colors): string {
  const files = Object.values(recon.languages).reduce((sum, amount) => sum + amount, 0);
  if (files === 0) return 'No JavaScript, TypeScript or Python source was found.';
  const unparsed = recon.unparsed.map(({ path, reason }) => `  ${printable(path)}: ${reason}`);
  const recommendations = recon.recommendations.map((text) => `  - ${text}`);
  return [
    `${count(recon.symbols.length, 'symbol')} in ${count(files, 'file')}`,
    '',
    ...section('Files by language', countRows(recon.languages), colors),
    ...section('Symbols by tier', countRows(recon.tiers), colors),
    ...section('Symbols by effect', countRows(recon.effects), colors),
    ...section('Not parsed', unparsed, colors),
    ...section('Recommendations', recommendations, colors),
    colors.dim('--json lists each symbol, with the reason for its tier.'),
  ].join('\n');
}
