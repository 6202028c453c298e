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

test.run();
