import fs from 'node:fs';
import path from 'node:path';
import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser } from 'acorn';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseWithAcorn } from '../../../src/syntax/javascript/acorn.js';
import { scriptBlocksOf } from '../../../src/syntax/javascript/script-blocks.js';
import { PROJECT } from '../../support/sandbox.js';

const parse = (name: string, text: string) => parseWithAcorn(scriptBlocksOf(name, text)[0]).program;
const withoutLines = (tree: object) =>
  JSON.stringify(tree, (key, value) => (key === 'loc' ? undefined : value));

test('the tuned parser gives the trees of the plain plugin', () => {
  const plain = Parser.extend(tsPlugin());
  const folder = path.join(PROJECT, 'src/syntax/javascript');
  const names = fs.readdirSync(folder).filter((name) => name.endsWith('.ts'));
  assert.ok(names.length > 10);
  for (const name of names) {
    const text = fs.readFileSync(path.join(folder, name), 'utf8');
    const expected = plain.parse(text, { ecmaVersion: 'latest', sourceType: 'module' });
    assert.is(withoutLines(parse(name, text)), withoutLines(expected), name);
  }
});

const WITHOUT_BABEL = [
  ['a.ts', 'export const all: <const T extends unknown[]>(items: T) => T = (items) => items;'],
  ['a.ts', 'interface Shape<in out T> { <const K>(key: K): T }'],
  ['a.tsx', 'export const List = <T extends object>(props: T) => <ul>{props}</ul>;'],
  ['a.d.ts', 'export function join(...parts: string[],): string;'],
];

for (const [name, text] of WITHOUT_BABEL) {
  test(`acorn reads ${text}`, () => assert.is(parse(name, text).body[0].end, text.length));
}

test('a syntax error is still one', () => {
  assert.throws(
    () => parse('a.ts', 'const a: = 1;'),
    (error: unknown) => error instanceof SyntaxError,
  );
});

test.run();
