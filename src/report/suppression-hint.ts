import type { JudgedFinding } from '../gate/result.js';
import { extensionOf, nameOf } from '../model/paths.js';

const STYLES: [template: string, extensions: string][] = [
  [
    '// …',
    'js mjs cjs jsx ts mts cts tsx vue svelte astro jsonc json5 php go java kt kts gradle groovy scala swift rs c h cc cpp cs dart scss',
  ],
  ['<!-- … -->', 'md markdown html htm xml config csproj plist svg'],
  ['/* … */', 'css'],
  ['-- …', 'sql lua hs'],
  ['; …', 'ini clj'],
  ['REM …', 'bat cmd'],
];
const WITHOUT_COMMENTS =
  /^(?:json|jsonl|ndjson|ipynb|har|map|csv|tsv|txt|log|pem|key|ppk|p8|p12|pfx|jks|keystore|asc)$/;

/** How to tell gatepost that this finding is no fault, in a way that its file can hold. */
export function suppressionHint({ path, ruleId }: JudgedFinding): string {
  const extension = extensionOf(path);
  if (WITHOUT_COMMENTS.test(extension) || nameOf(path).startsWith('id_')) {
    return `Not a fault? ${path} cannot hold a comment: list it in .gatepostignore, or accept the finding with \`gatepost baseline write\`.`;
  }
  const [template = '# …'] = STYLES.find(([, known]) => known.split(' ').includes(extension)) ?? [];
  // XML allows no `--` inside a comment.
  const reason = template.startsWith('<!--') ? '' : ' -- why';
  const comment = template.replace('…', `gatepost-disable-next-line ${ruleId}${reason}`);
  return `Not a fault? Put \`${comment}\` above the line.`;
}
