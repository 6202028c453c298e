import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decodeText, encodeText } from '../../src/syntax/decode.js';
import { Lines } from '../../src/syntax/lines.js';

const TEXT = 'const größe = 1;\r\n';

test('text reads the same in every encoding, and is written back byte for byte', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');
  const saved = [TEXT, `\ufeff${TEXT}`].flatMap((text) => [
    Buffer.from(text),
    utf16(text),
    utf16(text).swap16(),
  ]);
  for (const bytes of [...saved, Buffer.from(TEXT, 'latin1')]) {
    const decoded = decodeText(bytes);
    assert.is(decoded?.text, TEXT);
    assert.ok(decoded && encodeText(decoded).equals(bytes));
  }
});

test('an image is binary, and a source file with a stray NUL is not', () => {
  assert.is(
    decodeText(Uint8Array.from({ length: 999 }, (_, index) => (index * 7) % 256)),
    undefined,
  );
  assert.is(decodeText(new Uint8Array(999)), undefined);
  assert.ok(decodeText(Buffer.from(`const separator = '\0';\n${TEXT}`)));
});

test('any bytes decode or count as binary', () => {
  const property = fc.property(
    fc.uint8Array(),
    (bytes) => (decodeText(bytes)?.text.length ?? 0) <= bytes.length,
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('LF, CRLF and CR give the same lines', () => {
  const property = fc.property(
    fc.array(fc.stringMatching(/^[a-z]+$/)),
    fc.constantFrom('\n', '\r\n', '\r'),
    (rows, end) => {
      const lines = new Lines(rows.join(end));
      rows.forEach((row, index) => {
        assert.is(lines.textOf(index + 1), row);
        assert.equal(lines.locate(lines.endOf(index + 1) - 1), {
          line: index + 1,
          col: row.length,
        });
      });
    },
  );
  fc.assert(property, { seed: 1 });
});

test.run();
