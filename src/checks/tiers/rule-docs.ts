import type { RuleDoc } from '../../model/rule-doc.js';

export function ruleDocs(): RuleDoc[] {
  return [
    {
      id: 'tiers/upward-import',
      severity: 'high',
      summary: 'A file imports from a higher tier.',
      reason:
        'Lower tiers can be read, tested and reused without the higher ones. One upward import ' +
        'ties them together, also when it goes through an alias or a barrel.',
      bad: "// domain/price.ts\nimport { settings } from '../app/settings';\nexport const gross = (net) => net * (1 + settings.vat);",
      good: '// domain/price.ts\nexport const gross = (net, vat) => net * (1 + vat);',
      remedy:
        'Move the importing file up, move what it needs down, or have the higher tier pass it in.',
    },
    {
      id: 'tiers/cycle',
      severity: 'high',
      summary: 'An import is on a loop of files. Reported with `tiers.cycles: true`.',
      reason:
        'One file of a loop runs before what it imports is ready, so the program depends on the ' +
        'order of loading, and no file of the loop can be used without the others.',
      bad: "// order.ts\nimport { lineTotal } from './line';\n\n// line.ts\nimport { CURRENCY } from './order';",
      good: "// order.ts\nimport { lineTotal } from './line';\n\n// line.ts\nimport { CURRENCY } from './currency';",
      remedy:
        'Move what the files need from each other into a file that imports none of them. If only ' +
        'types are needed, mark the import `type`.',
    },
  ];
}
