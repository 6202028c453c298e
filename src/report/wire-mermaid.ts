import { count } from '../model/words.js';
import type { TierEdge, Wiring } from '../survey/wire.js';

const VIOLATION_STYLE = 'stroke:#d1242f,stroke-width:2px,color:#d1242f';

/** Mermaid reads quotes, markup and backticks inside a label, so only plain characters go in as such. */
function escapeLabel(text: string): string {
  return text.replace(/[^\p{L}\p{N} _./@-]/gu, (character) => `#${character.codePointAt(0)};`);
}

/** A flowchart with the highest tier on top. Forbidden imports are red, dotted and marked. */
export function wireMermaid({ tiers, edges }: Wiring): string {
  const idOf = (name: string): string => `t${tiers.findIndex((tier) => tier.name === name)}`;
  const isShown = ({ name, files }: Wiring['tiers'][number]): boolean =>
    files > 0 || edges.some(({ to }) => to === name);
  const nodes = tiers
    .filter(isShown)
    .toReversed()
    .map(({ name, files }) => `${idOf(name)}["${escapeLabel(name)}<br>${count(files, 'file')}"]`);
  const arrow = ({ from, to, imports, violations }: TierEdge): string => {
    if (violations === 0) return `${idOf(from)} -->|${imports}| ${idOf(to)}`;
    const total = violations < imports ? ` of ${count(imports, 'import')}` : '';
    return `${idOf(from)} -.->|"× ${count(violations, 'violation')}${total}"| ${idOf(to)}`;
  };
  const marked = edges.flatMap(({ violations }, index) => (violations > 0 ? [index] : []));
  const lines = [
    ...(nodes.length > 0 ? nodes : ['none["No file is in a tier"]']),
    ...edges.map(arrow),
    ...(marked.length > 0 ? [`linkStyle ${marked.join(',')} ${VIOLATION_STYLE}`] : []),
  ];
  return ['flowchart TD', ...lines.map((line) => `  ${line}`)].join('\n');
}
