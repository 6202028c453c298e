// Promise 3: with a warm cache, `check` reports what a full scan of the index has and a full scan
// of the parent lacks. Add to `contents` whenever a finding can depend on a new kind of input.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { configFileIn } from '../../src/config/config-file.js';
import { resolveConfig } from '../../src/config/load.js';
import { Analysis } from '../../src/gate/analysis.js';
import { runCheck } from '../../src/gate/check.js';
import { createEngine } from '../../src/gate/engine.js';
import { judge } from '../../src/gate/judge.js';
import { NO_POLICY } from '../../src/gate/policy.js';
import { isActive, type JudgedFinding } from '../../src/gate/result.js';
import { runScan } from '../../src/gate/scan.js';
import { memorySnapshot } from '../../src/model/memory-snapshot.js';
import { readStaged } from '../../src/repo/staged.js';
import { githubToken, randomText } from '../support/random.js';
import {
  secretLine,
  TRUSTING_HELPER,
  VERIFYING_HELPER,
  webhookServer,
} from '../support/samples.js';
import { repository, type Sandbox } from '../support/sandbox.js';

const FOLDERS = ['src/a0_qk_constants', 'src/a1_at_functions', 'src/a3_og_features', 'src/lib'];
const MODULES = FOLDERS.flatMap((folder) =>
  ['one', 'two', 'index'].map((name) => `${folder}/${name}`),
);
const TOKENS = [githubToken(), githubToken()];

const relative = (module: string) => module.replace('src/', '../').replace('/index', '');
const module = fc.constantFrom(...MODULES);
const specifier = fc.oneof(
  module.map(relative),
  module.map(relative),
  fc.constantFrom('@alias', '#internal', 'kit'),
);
const name = fc.constantFrom('red', 'green');
const scriptLine = fc.oneof(
  fc.tuple(name, specifier).map(([id, from]) => `import { ${id} as $ } from '${from}';\n`),
  fc.tuple(name, specifier).map(([id, from]) => `import type { ${id} as $ } from '${from}';\n`),
  fc.tuple(name, specifier).map(([id, from]) => `export { ${id} } from '${from}';\n`),
  specifier.map((from) => `export * from '${from}';\n`),
  name.map((id) => `export const ${id} = 1;\n`),
  fc.constantFrom(...TOKENS).map((token) => secretLine(token).replace('token', () => '$')),
);
const script = fc
  .array(scriptLine, { maxLength: 4 })
  .map((lines) => lines.map((line, index) => line.replace('$', `local${index}`)).join(''));
const dotted = module.map((target) =>
  target.replace('src/', '').replace('/index', '').replace('/', '.'),
);
const python = fc
  .array(fc.tuple(dotted, fc.constantFrom('red', 'one', '*')), { maxLength: 2 })
  .map(
    (imports) =>
      `${imports.map(([from, id]) => `from ${from} import ${id}\n`).join('')}green = 1\n`,
  );

const contents = fc.oneof(
  { weight: 8, arbitrary: fc.record({ path: module.map((at) => `${at}.ts`), text: script }) },
  {
    weight: 1,
    arbitrary: fc.record({
      path: module.map((at) => `${at}.js`),
      text: script.map((text) => text.replaceAll('import type', 'import')),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      path: module.map((at) => `${at.replace('index', '__init__')}.py`),
      text: python,
    }),
  },
  {
    weight: 1,
    arbitrary: fc
      .constantFrom('./events.js', '@events')
      .map((helper) => ({ path: 'src/server.js', text: webhookServer(helper) })),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      path: fc.constantFrom('src/events.js', 'src/lib/events.js'),
      text: fc.constantFrom(VERIFYING_HELPER, TRUSTING_HELPER),
    }),
  },
  fc.tuple(module, fc.constantFrom('src', 'src/lib')).map(([target, helpers]) => ({
    path: 'tsconfig.json',
    text: JSON.stringify({
      compilerOptions: {
        paths: { '@alias': [`./${target}`], '@events': [`./${helpers}/events.js`] },
      },
    }),
  })),
  module.map((target) => ({
    path: 'package.json',
    text: JSON.stringify({ workspaces: ['src/*'], imports: { '#internal': `./${target}.ts` } }),
  })),
  fc
    .tuple(fc.constantFrom(...FOLDERS), fc.constantFrom('one.ts', 'two.ts'))
    .map(([folder, main]) => ({
      path: `${folder}/package.json`,
      text: JSON.stringify({ name: 'kit', main }),
    })),
  fc
    .record({
      tiers: fc.record(
        {
          cycles: fc.boolean(),
          allow_type_imports: fc.boolean(),
          layers: fc
            .shuffledSubarray(FOLDERS, { minLength: 2 })
            .map((order) => order.map((folder) => ({ name: folder, paths: [`${folder}/**`] }))),
        },
        { requiredKeys: [] },
      ),
      exclude: fc.subarray(['src/lib', 'two.ts'], { maxLength: 1 }),
      rules: fc.constantFrom({}, {}, { 'secrets/*': 'off' }),
    })
    .map((config) => ({ path: 'gatepost.config.json', text: JSON.stringify(config) })),
);
const operation = fc.record({
  kind: fc.constantFrom('write', 'write', 'write', 'rename', 'copy', 'delete'),
  file: contents,
  pick: fc.nat(),
  folder: fc.constantFrom(...FOLDERS),
});
type Operation = typeof operation extends fc.Arbitrary<infer T> ? T : never;

/** A file keeps its `lineage` through edits and renames. That is how the oracle knows renames. */
type Tree = Map<string, { text: string; lineage: string }>;

/** Enough tiered files that their outcomes are stored, and reused, as in a real repository. */
const PADDING = Object.fromEntries(
  Array.from({ length: 36 }, (_, index) => [
    `src/a1_at_functions/pad${index}.ts`,
    index < 2 ? `import { red } from '${['../lib', '@alias'][index]}';\n` : 'export {};\n',
  ]),
);

function filesOf(tree: Tree) {
  const entries = [...tree].map(([file, { text, lineage }]) => {
    // The lineage is most of a file's text, so that no reader could mistake which file is which.
    const mark = `${file.endsWith('.py') ? '#' : '//'} ${`${lineage} `.repeat(300)}\n`;
    return [file, file.endsWith('.json') ? text : text + mark];
  });
  return { ...PADDING, ...Object.fromEntries(entries) };
}

/** Each path is touched once in a change, so that the change has only one reading. */
function applyAll(before: Tree, operations: Operation[]): Tree {
  const tree = new Map(before);
  const touched = new Set<string>();
  const claim = (...paths: string[]) =>
    paths.every((file) => !touched.has(file)) && paths.every((file) => touched.add(file));
  for (const { kind, file, pick, folder } of operations) {
    const [from, picked] = [...tree][pick % tree.size] ?? [];
    if (kind === 'write' || !from || !picked) {
      const lineage = tree.get(file.path)?.lineage ?? randomText(8);
      if (claim(file.path)) tree.set(file.path, { text: file.text, lineage });
      continue;
    }
    if (kind === 'delete' && claim(from)) tree.delete(from);
    const to = `${folder}/${pick % 2 ? 'two' : 'one'}${path.extname(from)}`;
    if (kind === 'delete' || from.endsWith('.json') || tree.has(to) || !claim(from, to)) continue;
    tree.set(to, kind === 'copy' ? { ...picked, lineage: randomText(8) } : picked);
    if (kind === 'rename') tree.delete(from);
  }
  return tree;
}

function keysOf(findings: JudgedFinding[], tree: Tree) {
  const lineageOf = (file: string) => tree.get(file)?.lineage ?? file;
  return findings
    .map(
      ({ ruleId, path: file, identity }) =>
        `${ruleId} ${lineageOf(file)} ${lineageOf(identity.value)}`,
    )
    .sort();
}

async function fullScan(tree: Tree) {
  const snapshot = memorySnapshot(filesOf(tree));
  const config = resolveConfig(await configFileIn(snapshot));
  const engine = await createEngine({ config, options: { cache: false } });
  return keysOf(
    (await judge(new Analysis(engine, snapshot), { policy: NO_POLICY })).findings,
    tree,
  );
}

function subtract(all: string[], old: string[]) {
  const left = [...old];
  return all.filter((key) => !left.includes(key) || !left.splice(left.indexOf(key), 1));
}

function stage(repo: Sandbox, before: Tree, after: Tree) {
  for (const file of before.keys()) if (!after.has(file)) fs.rmSync(repo.path(file));
  repo.stage(filesOf(after));
}

test('check reports what a full scan of the index has and a full scan of the parent lacks', async () => {
  const rulesSeen = new Set<string>();
  const history = fc.tuple(
    fc.array(
      operation.map((one) => ({ ...one, kind: 'write' as const })),
      { minLength: 16, maxLength: 28 },
    ),
    fc.array(fc.array(operation, { minLength: 1, maxLength: 3 }), { minLength: 6, maxLength: 6 }),
  );
  const property = fc.asyncProperty(history, async ([first, changes]) => {
    let tree = applyAll(new Map(), first);
    let old = await fullScan(tree);
    const repo = repository(filesOf(tree));
    for (const change of changes) {
      const next = applyAll(tree, change);
      stage(repo, tree, next);
      const all = await fullScan(next);
      const { findings } = await runCheck(await readStaged(repo.dir), { cwd: repo.dir });
      assert.equal(keysOf(findings.filter(isActive), next), subtract(all, old));
      assert.equal(keysOf((await runScan(repo.dir)).findings, next), all, 'a cached scan');
      for (const { ruleId } of findings.filter(isActive)) rulesSeen.add(ruleId);
      repo.git('commit', '--quiet', '--allow-empty', '-m', 'next');
      [tree, old] = [next, all];
    }
  });
  const { FUZZ_SEED = 7, FUZZ_RUNS = 12 } = process.env;
  await fc.assert(property, {
    seed: Number(FUZZ_SEED),
    numRuns: Number(FUZZ_RUNS),
    endOnFailure: true,
  });
  const rules = [
    'tiers/upward-import',
    'tiers/cycle',
    'secrets/github-token',
    'stripe/missing-signature-verification',
  ];
  for (const rule of rules) assert.ok(rulesSeen.has(rule), `no change made a new ${rule}`);
});

test.run();
