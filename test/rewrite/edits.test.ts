import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyChanges, type FileChange } from '../../src/rewrite/apply-changes.js';
import {
  appendJsonItem,
  appendJsonProperty,
  jsonNodeAt,
  replaceJsonValue,
} from '../../src/rewrite/json-edits.js';
import { editBytes, editText } from '../../src/rewrite/text-edits.js';
import { Sandbox } from '../support/sandbox.js';

const bytes = (text: string) => Buffer.from(text);
const listing = ({ dir }: Sandbox) =>
  fs
    .readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll('\\', '/'))
    .sort();

const CHANGES: FileChange[] = [
  { kind: 'edit', path: 'a.js', content: bytes('new a') },
  { kind: 'move', from: 'old/deep/b.js', path: 'new/b.js', content: bytes('new b') },
  { kind: 'create', path: 'new/c.js', content: bytes('c') },
];
const project = () => new Sandbox().write({ 'a.js': 'a', 'old/deep/b.js': 'b' });

test('changes keep the mode, and leave no draft and no emptied folder', () => {
  const box = project();
  fs.chmodSync(box.path('old/deep/b.js'), 0o750);
  const { mode } = fs.statSync(box.path('old/deep/b.js'));
  applyChanges(box.dir, CHANGES);
  assert.equal(listing(box), ['a.js', 'new', 'new/b.js', 'new/c.js']);
  assert.equal([box.read('a.js'), box.read('new/b.js')], ['new a', 'new b']);
  assert.is(fs.statSync(box.path('new/b.js')).mode, mode);
});

test('a failure at the last change takes back all before it', () => {
  const box = project();
  const before = listing(box);
  const failing: FileChange = { kind: 'move', from: 'gone.js', path: 'other/gone.js' };
  assert.throws(() => applyChanges(box.dir, [...CHANGES, failing]), /ENOENT.*Nothing was changed/);
  assert.equal(listing(box), before);
  assert.equal([box.read('a.js'), box.read('old/deep/b.js')], ['a', 'b']);
});

test('nothing is overwritten, and nothing is written through a link', () => {
  const taken = project().write({ 'new/b.js': 'mine' });
  assert.throws(() => applyChanges(taken.dir, CHANGES), /new\/b.js already exists/);
  assert.equal([taken.read('a.js'), taken.read('new/b.js')], ['a', 'mine']);

  const [linked, elsewhere] = [project(), new Sandbox()];
  fs.symlinkSync(elsewhere.dir, linked.path('new'), 'junction');
  assert.throws(() => applyChanges(linked.dir, CHANGES), /new is a file or a link/);
  assert.equal(listing(elsewhere), []);
});

test('an edit keeps the encoding and the mark', () => {
  const edit = { start: 2, end: 3, text: 'yz' };
  for (const [encoding, mark] of [
    ['utf8', '\ufeff'],
    ['utf16le', '\ufeff'],
    ['latin1', ''],
  ] as const) {
    const edited = editBytes(Buffer.from(`${mark}é x\r\n`, encoding), [edit]);
    assert.equal(edited, Buffer.from(`${mark}é yz\r\n`, encoding));
  }
  const damaged = Buffer.concat([bytes('\ufeffa x'), Buffer.from([0xff])]);
  assert.is(editBytes(damaged, [edit]), undefined);
});

test('JSON edits keep comments, spacing and line ends', () => {
  const text = '{\r\n\t// why\r\n\t"a" : "x",\r\n\t"b": ["y"],\r\n\t"c": {},\r\n}';
  const at = (...path: string[]) => jsonNodeAt(text, path)!;
  const edited = editText(text, [
    replaceJsonValue(at('a'), 'say "z"'),
    appendJsonItem(text, at('b'), 'w'),
    appendJsonProperty(text, at('c'), 'd', 1),
    appendJsonProperty(text, at(), 'e', true),
  ]);
  assert.is(
    edited,
    '{\r\n\t// why\r\n\t"a" : "say \\"z\\"",\r\n\t"b": ["y", "w"],\r\n\t"c": {"d": 1},\r\n\t"e": true,\r\n}',
  );
});

test.run();
