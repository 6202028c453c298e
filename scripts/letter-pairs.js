// Writes the table that the secrets check tells words from random text with.
// It counts which letter follows which in the names and comments of TypeScript's and Node's type
// declarations, and in TypeScript's messages in seven other languages.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';

const TABLE = 'src/checks/secrets/values/letter-pairs.ts';
const LANGUAGES = ['cs', 'de', 'es', 'fr', 'it', 'pl', 'pt-br'];
const SYMBOLS = ' abcdefghijklmnopqrstuvwxyz';
const TRANSLATION_WEIGHT = 0.1;

function declarationsIn(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith('.d.ts'));
  return names.map((name) => readFileSync(`${folder}/${name}`, 'utf8')).join('\n');
}

function messagesIn(language) {
  const path = `node_modules/typescript/lib/${language}/diagnosticMessages.generated.json`;
  const text = Object.values(JSON.parse(readFileSync(path, 'utf8'))).join('\n');
  return text.normalize('NFD').replace(/\p{M}/gu, '');
}

/** A word counts by the root of its frequency, so that a few common words do not rule. */
function countPairs(counts, text, weight) {
  const frequencies = new Map();
  for (const [found] of text.matchAll(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g)) {
    const word = ` ${found.toLowerCase()} `;
    frequencies.set(word, (frequencies.get(word) ?? 0) + 1);
  }
  for (const [word, frequency] of frequencies) {
    for (let index = 1; index < word.length; index++) {
      const row = counts[SYMBOLS.indexOf(word[index - 1])];
      row[SYMBOLS.indexOf(word[index])] += weight * Math.sqrt(frequency);
    }
  }
}

function encodeRow(row) {
  const total = row.reduce((sum, count) => sum + count);
  const halfBits = row.map((count) => Math.min(25, Math.round(-2 * Math.log2(count / total))));
  return String.fromCharCode(...halfBits.map((cost) => 97 + cost));
}

const counts = Array.from(SYMBOLS, () => Array.from(SYMBOLS, () => 1));
countPairs(counts, declarationsIn('node_modules/typescript/lib'), 1);
countPairs(counts, declarationsIn('node_modules/@types/node'), 1);
for (const language of LANGUAGES) countPairs(counts, messagesIn(language), TRANSLATION_WEIGHT);

writeFileSync(
  TABLE,
  `// Written by scripts/letter-pairs.js.

/**
 * How surprising a letter (the column) is after another (the row), in half bits from a = 0 to
 * z = 25. Row and column 0 are the edge of a word, and 1 to 26 are the letters.
 */
export const LETTER_PAIRS = [
${counts.map((row) => `  '${encodeRow(row)}',`).join('\n')}
];
`,
);
