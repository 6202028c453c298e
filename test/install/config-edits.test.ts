import fc from 'fast-check';
import { parse as parseJsonc } from 'jsonc-parser';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse, stringify } from 'yaml';
import { addToJson, removeFromJson } from '../../src/install/json-properties.js';
import { valueAt, withValue } from '../../src/install/nested-data.js';
import { addToYaml, removeFromYaml } from '../../src/install/yaml-entries.js';

const KEYS = ['pre-commit', 'scripts', 'gate.sh'];
const VALUE = { runner: 'sh' };

const EDITABLE_YAML: Record<string, string> = {
  'an empty file': '',
  'comments alone': '# one\n# two\n',
  'another hook': 'pre-push:\n  commands: {}\n',
  'no last line end': 'pre-commit:\n  commands:\n    a:\n      run: a',
  'no last line end after another hook': 'colors: false',
  'blank lines at the end': 'colors: false\n\n\n',
  CRLF: 'pre-commit:\r\n  commands:\r\n    a:\r\n      run: a\r\n\r\ncolors: false\r\n',
  'four spaces': 'pre-commit:\n    scripts:\n        a.sh:\n            runner: sh\n',
  'an empty hook': 'pre-commit: # soon\npre-push:\n  jobs: []\n',
  'empty scripts': 'pre-commit:\n  scripts:\n  parallel: false\n',
  'quoted keys': '"pre-commit":\n  \'scripts\':\n    "a.sh": { runner: sh }\n',
  'a list that is not indented': 'pre-commit:\n  jobs:\n  - run: a\n  - run: b\n\n# next\nrc: x\n',
  'a block scalar':
    'pre-commit:\n  commands:\n    a:\n      run: |\n        a\n        # b\n\nrc: x\n',
  'comments after the hook': 'pre-commit:\n  jobs:\n    - run: a # why\n    # - run: b\n# end\n',
  'a document marker': '---\npre-commit:\n  piped: true\n',
  'an anchor on something else': 'x: &x\n  run: a\npre-commit:\n  commands:\n    a: *x\n',
};

for (const [name, text] of Object.entries(EDITABLE_YAML)) {
  test(`YAML with ${name} gains whole lines, and gets its bytes back`, () => {
    const edited = addToYaml(text, KEYS, VALUE) ?? '';
    assert.equal(parse(edited), withValue(parse(text), KEYS, VALUE));
    const lines = edited.split(/\r?\n/);
    for (const line of text.split(/\r?\n/)) assert.ok(lines.includes(line), line);
    if (text.includes('\r')) assert.not.match(edited, /[^\r]\n/);
    assert.is(removeFromYaml(edited, KEYS), text);
  });
}

const UNSAFE_YAML: Record<string, string> = {
  'a hook in flow style': 'pre-commit: { commands: {} }\n',
  'scripts in flow style': 'pre-commit:\n  scripts: {}\n',
  'a hook that is an alias': 'x: &x\n  piped: true\npre-commit: *x\n',
  'a hook that another one copies': 'pre-commit: &x\n  piped: true\npre-push: *x\n',
  'scripts that come from a merge': 'x: &x\n  scripts:\n    a: {}\npre-commit:\n  <<: *x\n',
  'a list of scripts': 'pre-commit:\n  scripts:\n    - a\n',
  'two documents': 'a: 1\n---\nb: 2\n',
  'conflict markers': '<<<<<<< ours\na: 1\n=======\na: 2\n>>>>>>> theirs\n',
  'an unknown alias': 'a: *missing\n',
};

for (const [name, text] of Object.entries(UNSAFE_YAML)) {
  test(`YAML with ${name} is refused`, () => assert.is(addToYaml(text, KEYS, VALUE), undefined));
}

test('a YAML key that gatepost added stays once the user has put something under it', () => {
  const edited = `${addToYaml('rc: x\n', KEYS, VALUE)}  commands:\n    a:\n      run: a\n`;
  assert.equal(parse(removeFromYaml(edited, KEYS) ?? ''), {
    rc: 'x',
    'pre-commit': { commands: { a: { run: 'a' } } },
  });
});

test('a comment that the user put under a key of gatepost outlives it', () => {
  const edited = `${addToYaml('rc: x\n', KEYS, VALUE)}\n# Mine.\ncolors: false\n`;
  assert.is(removeFromYaml(edited, KEYS), 'rc: x\n\n# Mine.\ncolors: false\n');
});

const JSON_TEXTS = [
  '{}\n',
  '{"a":1}',
  '{ "pre-commit": { "piped": true } }',
  '{\r\n\t"pre-commit": {\r\n\t\t"scripts": {\r\n\t\t\t"a.sh": {}\r\n\t\t}\r\n\t}\r\n}\r\n',
  '{\n  // first\n  "a": 1, // one\n}\n',
  '{ // all hooks\n  "a": 1\n}\n',
];

for (const text of JSON_TEXTS) {
  test(`${JSON.stringify(text)} gains a property, and gets its bytes back`, () => {
    const edited = addToJson(text, KEYS, VALUE) ?? '';
    assert.equal(valueAt(parseJsonc(edited), KEYS), VALUE);
    assert.is(removeFromJson(edited, KEYS), text);
  });
}

test('a JSON property is removed wherever a formatter has moved it', () => {
  assert.is(removeFromJson('{\n  "a": 1,\n  "b": 2\n}', ['b']), '{\n  "a": 1\n}');
  assert.is(removeFromJson('{ "a": 1, "b": 2, "c": 3 }', ['b']), '{ "a": 1, "c": 3 }');
});

const word = fc.string({ unit: fc.constantFrom(...'ab #:-\n"'), maxLength: 12 });
const table = fc.dictionary(fc.constantFrom('a', 'b.sh'), fc.record({ run: word }), { minKeys: 1 });
const jobs = fc.array(fc.record({ run: word }), { minLength: 1, maxLength: 2 });
const hook = fc.record({ scripts: table, jobs, commands: table }, { requiredKeys: ['jobs'] });
const config = fc.record(
  { 'pre-commit': hook, 'pre-push': hook, rc: word },
  { requiredKeys: ['rc'] },
);
const layout = fc.record({ indent: fc.integer({ min: 2, max: 5 }), indentSeq: fc.boolean() });

test('in any config, removing an entry undoes adding it', () => {
  const property = fc.property(config, layout, (data, options) => {
    const expected = JSON.parse(JSON.stringify(withValue(data, KEYS, VALUE)));
    const yaml = stringify(data, options);
    const editedYaml = addToYaml(yaml, KEYS, VALUE) ?? '';
    assert.equal(valueAt(parse(editedYaml), KEYS), VALUE);
    assert.is(removeFromYaml(editedYaml, KEYS), yaml);
    const json = JSON.stringify(data, null, options.indent - 2);
    const editedJson = addToJson(json, KEYS, VALUE) ?? '';
    assert.equal(JSON.parse(editedJson), expected);
    assert.is(removeFromJson(editedJson, KEYS), json);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test.run();
