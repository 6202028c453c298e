import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { JAVASCRIPT } from './javascript-rows.js';
import { PHP } from './php-rows.js';
import { PYTHON } from './python-rows.js';
import { repair } from './support.js';

for (const [language, rows] of Object.entries({ JAVASCRIPT, PYTHON, PHP })) {
  for (const { name, files, mode, gives = [], declined } of rows) {
    test(`${language.toLowerCase()}: ${name}`, async () => {
      const { changed, manual } = await repair(files, mode);
      const text = Object.values(changed).join('\n');
      const reasons = manual
        .map(({ finding, reason }) => `${finding.ruleId}: ${reason}`)
        .join('\n');
      for (const piece of gives)
        assert.ok(text.includes(piece), `no ${piece} in:\n${text}${reasons}`);
      if (!declined) return assert.is(reasons, '');
      assert.match(reasons, declined, `${text}${reasons}`);
      assert.is(text, '');
    });
  }
}

test.run();
