import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadCheck } from '../../../src/checks/registry.js';
import { memorySnapshot } from '../../../src/model/memory-snapshot.js';
import type { TiersSettings } from '../../../src/model/settings.js';
import { moduleFacts } from '../../../src/syntax/module-facts.js';
import { projectOf } from '../../../src/syntax/snapshot-view.js';
import { DEFAULT_SETTINGS, examine } from '../../support/examine.js';

type Tree = Record<string, string>;

const SETTINGS: TiersSettings = {
  layers: [
    { name: 'low', paths: ['**/low/**'] },
    { name: 'high', paths: ['**/high/**'] },
  ],
  allow_type_imports: false,
  cycles: false,
};
const RUNS = Number(process.env.PROPERTY_RUNS ?? 150);

/** The affected subjects, and the files that were parsed to find them. */
async function affected(before: Tree, after: Tree, tiers = SETTINGS) {
  const parsed = new Set<string>();
  const { extract } = moduleFacts;
  moduleFacts.extract = (file) => (parsed.add(file.path), extract(file));
  try {
    const check = await loadCheck('tiers', { ...DEFAULT_SETTINGS, tiers });
    const subjects = await check.affected({
      before: projectOf(memorySnapshot(before)),
      after: projectOf(memorySnapshot(after)),
      added: Object.keys(after).filter((path) => !(path in before)),
      removed: Object.keys(before).filter((path) => !(path in after)),
      modified: Object.keys(after).filter((path) => path in before && before[path] !== after[path]),
    });
    return { subjects, parsed: [...parsed].sort() };
  } finally {
    moduleFacts.extract = extract;
  }
}

async function filesWithNewFindings(before: Tree, after: Tree, tiers: TiersSettings) {
  const listFindings = async (files: Tree) =>
    (await examine('tiers', files, { tiers })).findings.map(({ path, ruleId, identity }) => ({
      path,
      key: `${path} ${ruleId} ${identity.value}`,
    }));
  const old = (await listFindings(before)).map(({ key }) => key);
  const isNew = ({ key }: { key: string }) =>
    !old.includes(key) || !old.splice(old.indexOf(key), 1);
  return (await listFindings(after)).filter(isNew).map(({ path }) => path);
}

/** For each path, the contents that it may have. `undefined` stands for no file. */
type World = Record<string, fc.Arbitrary<string | undefined>>;

const sometimes = (content: fc.Arbitrary<string>) =>
  fc.option(content, { nil: undefined, freq: 4 });
const json = (...values: object[]) =>
  fc.constantFrom(undefined, ...values.map((value) => JSON.stringify(value)));

function source(specifiers: string[], forms: string[]) {
  const statement = fc
    .tuple(fc.constantFrom(...forms), fc.constantFrom(...specifiers), fc.constantFrom('a', 'b'))
    .map(([form, specifier, name]) => form.replaceAll('SPEC', specifier).replaceAll('NAME', name));
  const numbered = (lines: string[]) =>
    lines.map((line, index) => line.replaceAll('LOCAL', `local${index}`));
  return sometimes(
    fc
      .array(statement, { minLength: 1, maxLength: 3 })
      .map((lines) => `${numbered(lines).join('\n')}\n`),
  );
}

const USES = [
  "import { NAME as LOCAL } from 'SPEC';",
  "import type { NAME as LOCAL } from /* why */ 'SPEC';",
  "import * as LOCAL from 'SPEC'; LOCAL.NAME;",
  "const LOCAL = require('SPEC').NAME;",
];
const OFFERS = [
  'export const NAME = 1;',
  "export * from 'SPEC';",
  "export * from 'SPEC';",
  "export { NAME } from 'SPEC';",
  "module.exports = { ...require('SPEC') };",
];

const BARRELS: World = {
  'low/user.ts': source(['..', '../inner', './x'], USES),
  'low/x.ts': source(['../high/x', '../inner'], OFFERS),
  'index.ts': source(['./inner', './high/x', './low/x'], OFFERS),
  'inner.ts': source(['./high/x', './high/y', './low/x', '.'], OFFERS),
  'inner/index.ts': source(['../high/x', '../high/y'], OFFERS),
  'high/x.ts': source(['./y', '../low/user'], OFFERS),
  'high/y.ts': source(['./x', '../inner'], OFFERS),
};

const PACKAGES: World = {
  'package.json': json({ workspaces: ['*'] }, { workspaces: ['app'] }),
  'tsconfig.json': json({ extends: './base' }, { compilerOptions: { baseUrl: '.' } }),
  'base.json': json(
    { compilerOptions: { paths: { '@x': ['lib/low/x', 'lib/high/x'] } } },
    { compilerOptions: { paths: { '@x': ['lib/high/x'], '@y/*': ['lib/low/*', 'lib/high/*'] } } },
  ),
  'app/package.json': json({ imports: { '#x': 'kit' } }, { dependencies: { kit: 'file:../lib' } }),
  'app/low/user.ts': source(['@x', '@y/x', '#x', 'kit', 'lib/high/x', '../../lib'], USES),
  'lib/package.json': json(
    { name: 'kit', main: 'dist/entry.js' },
    { name: 'kit', exports: { require: './high/x.js', import: './low/x.js' } },
    { name: 'other', main: 'high/x.js' },
  ),
  'lib/src/entry.ts': source(['../high/x', '../low/x', '@x'], OFFERS),
  'lib/low/x.ts': source(['../high/x'], OFFERS),
  'lib/high/x.ts': source(['../../app/low/user'], OFFERS),
};

const PYTHON_USES = [
  'from SPEC import NAME',
  'from SPEC import (\n  x,  # (why)\n)',
  'import p; p.NAME',
  'from SPEC import *',
];
const PYTHON_OFFERS = [
  'NAME = 1',
  'from SPEC import *',
  'from SPEC import NAME',
  '__all__ = ["NAME"]',
];

const PYTHON: World = {
  'api/pyproject.toml': sometimes(fc.constant('')),
  'api/__init__.py': fc.constantFrom(undefined, undefined, ''),
  'api/p/__init__.py': source(['.high.x', '.shim', '.low'], PYTHON_OFFERS),
  'api/p/a.py': source(['.high.x'], PYTHON_OFFERS),
  'api/p/shim.py': source(['.high.x', 'p.high', '.'], PYTHON_OFFERS),
  'api/p/low/user.py': source(['p', '..', '..shim', 'p.high'], PYTHON_USES),
  'api/p/high/__init__.py': source(['.x'], PYTHON_OFFERS),
  'api/p/high/x.py': source(['..low.user', '.'], PYTHON_OFFERS),
};

const present = (files: Record<string, string | undefined>) =>
  Object.fromEntries(Object.entries(files).filter(([, text]) => text !== undefined)) as Tree;

for (const [name, world] of Object.entries({
  barrels: BARRELS,
  packages: PACKAGES,
  Python: PYTHON,
})) {
  test(`every file with a new finding is affected: ${name}`, async () => {
    const edit = fc
      .constantFrom(...Object.keys(world))
      .chain((path) => fc.tuple(fc.constant(path), world[path]!));
    const options = fc.record({ allow_type_imports: fc.boolean(), cycles: fc.boolean() });
    let inUnchangedFiles = 0;
    const property = fc.asyncProperty(
      fc.record(world),
      fc.array(edit, { minLength: 1, maxLength: 2 }),
      options,
      async (files, edits, chosen) => {
        const tiers = { ...SETTINGS, ...chosen };
        const [before, after] = [
          present(files),
          present({ ...files, ...Object.fromEntries(edits) }),
        ];
        const { subjects } = await affected(before, after, tiers);
        const needed = await filesWithNewFindings(before, after, tiers);
        assert.equal(
          needed.filter((path) => !subjects.includes(path)),
          [],
        );
        if (needed.some((path) => before[path] === after[path])) inUnchangedFiles++;
      },
    );
    await fc.assert(property, { seed: 4, numRuns: RUNS });
    assert.ok(inUnchangedFiles >= RUNS / 100, `only ${inUnchangedFiles} runs tested anything hard`);
  });
}

const SHOP: Tree = {
  'package.json': '{ "version": "1.0.0", "dependencies": { "zod": "^3.0.0" } }',
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@tax": ["./low/tax.ts"] } } }',
  'index.ts': "export * from './high/till';",
  'low/tax.ts': 'export const tax = 1;',
  'low/price.ts': "import { tax } from '@tax';",
  'low/label.ts': "import { open } from '..';",
  'low/later.ts': "import '../high/coming';",
  'high/till.ts': 'export const total = 1;',
  'high/report.ts': "import { tax } from '../low/tax';",
};

const NARROW: [string, Tree, subjects: string[], parsed: string[]][] = [
  ['a document', { 'README.md': '# Shop' }, [], []],
  [
    'a new version',
    { 'package.json': '{ "version": "2.0.0", "dependencies": { "zod": "^4.0.0" } }' },
    [],
    [],
  ],
  ['a new export', { 'low/tax.ts': 'export const tax = 1, vat = 2;' }, ['low/tax.ts'], []],
  [
    'a new body behind a star',
    { 'high/till.ts': 'export const total = 2;' },
    ['high/till.ts'],
    ['high/till.ts'],
  ],
  [
    'a new export behind a star',
    { 'high/till.ts': 'export const open = 2;' },
    ['high/till.ts', 'low/label.ts'],
    ['high/till.ts'],
  ],
  ['a new file', { 'high/coming.ts': '' }, ['high/coming.ts', 'low/later.ts'], []],
  [
    'a new alias',
    { 'tsconfig.json': '{ "compilerOptions": { "paths": { "@tax": ["./high/till.ts"] } } }' },
    ['low/price.ts'],
    [],
  ],
];

for (const [name, edits, subjects, parsed] of NARROW) {
  test(`${name} affects, and parses, no more than it must`, async () => {
    assert.equal(await affected(SHOP, { ...SHOP, ...edits }), { subjects, parsed });
  });
}

test('among many untiered files, exports are compared before any of them is searched', async () => {
  const scripts = Array.from({ length: 60 }, (_, index) => [`scripts/${index}.ts`, '']);
  const before = { ...SHOP, ...Object.fromEntries(scripts) };
  const edits = { 'high/till.ts': 'export const open = 2;', 'low/tax.ts': 'export const tax = 2;' };
  assert.equal(await affected(before, { ...before, ...edits }), {
    subjects: ['high/till.ts', 'low/label.ts', 'low/tax.ts'],
    parsed: ['high/till.ts', 'low/tax.ts'],
  });
});

test('nothing is parsed where no file is in a tier', async () => {
  const result = await affected({ 'a.ts': '' }, { 'a.ts': "export * from './b';", 'b.ts': '' });
  assert.equal(result, { subjects: [], parsed: [] });
});

test.run();
