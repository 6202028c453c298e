import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ruleDocs } from '../../../src/checks/secrets/rule-docs.js';
import { RULES } from '../../../src/checks/secrets/rules/catalog.js';
import { CLEAN } from './clean.js';
import { fill } from './fill.js';
import { LEAKS } from './leaks.js';
import { search } from './search.js';

/** Raise it to see which templates fail by chance: `FILLINGS=500 npm test -- secrets/rules`. */
const FILLINGS = Number(process.env.FILLINGS ?? 2);
/** Longer than the margin that the prefilter keeps, so that offsets must be carried over. */
const PADDING_LINES = 40;
const PADDING = 'nothing of interest is on this line\n'.repeat(PADDING_LINES);

const fillings = (template: string) => Array.from({ length: FILLINGS }, () => fill(template));

async function rulesFoundIn(path: string, text: string) {
  return (await search(path, text)).map((found) => found.split(':')[0]);
}

for (const { id, examples, lookAlikes } of RULES) {
  test(`secrets/${id} finds its examples and passes their look-alikes`, async () => {
    for (const text of examples.flatMap(fillings)) {
      assert.equal(await rulesFoundIn('notes.txt', text), [id], text);
    }
    for (const text of lookAlikes.flatMap(fillings)) {
      assert.equal(await rulesFoundIn('notes.txt', text), [], text);
    }
  });
}

test('every rule has its own id, its docs and, unless it is binary, examples of both kinds', () => {
  assert.is(new Set(ruleDocs().map(({ id }) => id)).size, RULES.length);
  const bare = RULES.filter((rule) => rule.examples.length === 0 || rule.lookAlikes.length === 0);
  assert.equal(
    bare.map(({ id }) => id),
    ['key-store'],
  );
});

for (const [path, templates] of Object.entries(LEAKS)) {
  test(`each leak in ${path} is one finding, on the line where it begins`, async () => {
    for (const text of templates.flatMap(fillings)) {
      const [before = ''] = text.split('»');
      const lines = (await search(path, text.replace('»', ''))).map((found) => found.split(':')[1]);
      assert.equal(lines, [String(before.split('\n').length)], text);
    }
  });
}

for (const [path, templates] of Object.entries(CLEAN)) {
  test(`the look-alikes in ${path} pass`, async () => {
    for (const text of templates.flatMap(fillings))
      assert.equal(await search(path, text), [], text);
  });
}

test('a leak far down a file is found on its line', async () => {
  for (const text of (LEAKS['.env'] ?? []).map(fill)) {
    const [found] = await search('.env', `${PADDING}${text}\n${PADDING}`);
    assert.is(found?.split(':')[1], String(PADDING_LINES + text.split('\n').length), text);
  }
});

test.run();
