import fs from 'node:fs';
import Ajv from 'ajv';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse } from 'yaml';
import { configJsonSchema } from '../../scripts/docs/config.js';
import { generatedFiles } from '../../scripts/docs/pages.js';
import { COMMANDS } from '../../src/cli/command-list.js';
import { resolveConfig } from '../../src/config/load.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs.readdirSync('docs').map((name) => `docs/${name}`),
];
const textOf = (page: string) => fs.readFileSync(page, 'utf8');

test('the generated docs are current', async () => {
  for (const [path, text] of await generatedFiles()) {
    assert.ok(textOf(path) === text, `${path} is out of date: run \`npm run docs\``);
  }
});

test("the docs' example config passes both the validator and the JSON schema", () => {
  const data = parse(/```yaml\n([^]*?)```/.exec(textOf('docs/configuration.md'))[1]);
  const validate = new Ajv().compile(configJsonSchema());
  assert.is(resolveConfig({ path: 'example', data }).tiers.layers?.length, 2);
  assert.ok(validate(data));
  assert.not.ok(validate({ ...data, failon: 'high' }));
});

test('every flag that the docs give to a command is one of its options', async () => {
  const uses = PAGES.flatMap((page) => [
    ...textOf(page).matchAll(/gatepost ([a-z-]+)((?: [^\s`|#&;]+)*)/g),
  ]);
  const calls = uses.filter(([, name]) => name in COMMANDS);
  assert.ok(calls.length > 20);
  for (const [line, name, rest] of calls) {
    const { options } = (await COMMANDS[name].load()).command;
    for (const [, flag] of rest.matchAll(/ --([a-z-]+)/g))
      assert.ok(flag in options || flag === 'help', line);
  }
});

test.run();
