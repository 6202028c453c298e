import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withTree } from '../../src/syntax/tree-sitter.js';

test('offsets are those of the text, whatever its characters and line ends', async () => {
  const text = 'name = "größe 😀"\rimport os\r';
  const start = await withTree('python', text, (root) => root.lastNamedChild?.startIndex);
  assert.is(start, text.indexOf('import'));
});

test('PHP may be mixed with HTML', async () => {
  assert.is(await withTree('php', '<p><?php echo 1; ?></p>', (root) => root.hasError), false);
});

test('an XML declaration opens no PHP', async () => {
  const text = '<?xml version="1.0"?>\n<a><?php echo 1; ?></a>';
  assert.is(await withTree('php', text, (root) => root.hasError), false);
});

test('the second byte of a character is no escape in Python', async () => {
  for (const [coding, bytes] of [
    ['shift_jis', '\x95\\'],
    ['shift_jis', '\xb1\\"'],
    ['big5', '\xb3\\'],
  ]) {
    const text = `#!/usr/bin/python\n# -*- coding: ${coding} -*-\nname = "${bytes}"\n`;
    assert.is(await withTree('python', text, (root) => root.hasError), false, text);
  }
});

test.run();
