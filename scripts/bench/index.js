// `npm run bench [-- hook scan history memory]`. docs/performance.md explains the method.
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { APPLICATIONS, buildApplication } from './applications.js';
import {
  changedFiles,
  dropCache,
  plantedSecret,
  plantFaults,
  reset,
  stageNewContent,
} from './changes.js';
import { buildHistory, buildRepository, git, installAll, PEERS } from './corpus.js';
import { prove, race, run, runWithPeak } from './measure.js';

const NODE = process.execPath;
const CLI = fileURLToPath(new URL('../../dist/gatepost.cjs', import.meta.url));
const HOOK = ['.git/hooks/pre-commit'];
const OUR_EVIDENCE = [
  'tiers/upward-import',
  'secrets/github-token',
  'stripe/missing-signature-verification',
];
const PEER_EVIDENCE = ['GITHUB_TOKEN', 'upward-from-a0_qk_constants'];

const gatepost = (...args) => [NODE, CLI, ...args];
const peakMemory = async (cwd, command) => (await runWithPeak(cwd, command)).peak;
const ms = (time) => `${Math.round(time)} ms`;
let misses = 0;

/** What a user would run instead: both peers, at once. */
function peers(cwd, files) {
  return Promise.all([
    run(cwd, [NODE, path.join(PEERS, 'secretlint/bin/secretlint.js'), ...(files ?? ['src/**/*'])]),
    run(cwd, [
      NODE,
      path.join(PEERS, 'dependency-cruiser/bin/dependency-cruise.mjs'),
      ...(files ?? ['src']),
    ]),
  ]);
}

function row(work, measured, value, unit, [relation, target]) {
  const isMet = relation === 'at most' ? value <= target : value >= target;
  if (!isMet) misses++;
  const figure = `${value.toFixed(value < 20 ? 1 : 0)} ${unit}`;
  console.log(
    `| ${work} | ${measured} | ${figure} | ${relation} ${target}${isMet ? '' : ', missed'} |`,
  );
}

async function proveAll(repository, commands) {
  const planted = plantFaults(repository);
  for (const command of commands)
    await prove(command.join(' '), () => run(repository, command), OUR_EVIDENCE);
  await prove('the peers', () => peers(repository, [planted]), PEER_EVIDENCE);
  reset(repository);
}

async function benchHook(small, large) {
  const files = changedFiles(small);
  const check = (cwd, changed, command = gatepost('check')) => ({
    prepare: () => stageNewContent(cwd, changed),
    start: () => run(cwd, command),
  });
  for (const repository of [small, large]) await proveAll(repository, [gatepost('check'), HOOK]);
  const time = await race(21, {
    node: { start: () => run(small, [NODE, '-e', '0']) },
    cold: {
      ...check(small, files),
      prepare: () => (stageNewContent(small, files), dropCache(small)),
    },
    warm: check(small, files),
    hook: check(small, files, HOOK),
    large: check(large, files),
    markdown: check(small, ['README.md']),
  });
  const rival = await race(5, {
    warm: check(small, files),
    peers: { start: () => peers(small, files) },
  });
  const node = `× \`node -e 0\` (${ms(time.node)})`;
  row('`check`, five changed files', ms(time.warm), time.warm / time.node, node, ['at most', 4]);
  row(
    'the same, against the peers',
    ms(rival.warm),
    rival.peers / rival.warm,
    `× faster (${ms(rival.peers)})`,
    ['at least', 10],
  );
  row('the same, through the installed hook', ms(time.hook), time.hook / time.node, node, [
    'at most',
    4,
  ]);
  row('the same, ten times the size', ms(time.large), time.large / time.warm, '× the small one', [
    'at most',
    1.5,
  ]);
  row('the same, with no cache', ms(time.cold), time.cold / time.warm, '× the warm time', [
    'at most',
    2,
  ]);
  row('`check`, only Markdown changed', ms(time.markdown), time.markdown / time.node, node, [
    'at most',
    3,
  ]);
  stageNewContent(small, files);
  row('`check`, peak memory', '', await peakMemory(small, gatepost('check')), 'MB', [
    'at most',
    120,
  ]);
}

async function benchScan(small, large) {
  const [cold, cached] = [gatepost('scan', '--no-cache'), gatepost('scan')];
  await proveAll(small, [cold, cached]);
  reset(large);
  const time = await race(3, {
    cold: { start: () => run(small, cold) },
    peers: { start: () => peers(small) },
    cached: { start: () => run(small, cached) },
    large: { start: () => run(large, cold) },
  });
  const faster = `× faster than the peers (${ms(time.peers)})`;
  row('`scan --no-cache`', ms(time.cold), time.peers / time.cold, faster, ['at least', 5]);
  row('`scan`, cached', ms(time.cached), time.peers / time.cached, faster, ['at least', 50]);
  row(
    '`scan --no-cache`, ten times the size',
    ms(time.large),
    time.large / time.cold,
    '× the small one',
    ['at most', 11],
  );
  row('the same, peak memory', '', await peakMemory(large, cold), 'MB', ['at most', 1000]);
}

async function benchHistory() {
  const contestants = {};
  for (const commits of [100, 1000, 10000]) {
    const cwd = buildHistory(`history-${commits}`, commits, plantedSecret());
    const refs = `refs/heads/main ${git(cwd, ['rev-parse', 'HEAD'])} refs/heads/main ${'0'.repeat(40)}\n`;
    contestants[`push${commits}`] = {
      start: () => run(cwd, gatepost('pre-push', 'origin', '--no-cache'), refs),
    };
    contestants[`history${commits}`] = {
      start: () => run(cwd, gatepost('scan', '--history', '--no-cache')),
    };
  }
  for (const [name, { start }] of Object.entries(contestants))
    await prove(name, start, ['secrets/github-token']);
  const { push100, push1000, history1000, history10000 } = contestants;
  const time = await race(3, { push100, push1000, history1000, history10000 });
  const tenth = '× a tenth as many';
  row('`pre-push`, 1,000 commits', ms(time.push1000), time.push1000 / time.push100, tenth, [
    'at most',
    11,
  ]);
  row(
    '`scan --history`, 10,000 commits',
    ms(time.history10000),
    time.history10000 / time.history1000,
    tenth,
    ['at most', 11],
  );
}

/** A scan that left handlers out would need less, so all must come out as verified. */
async function peakOfScan(application, size) {
  const cwd = buildApplication(application, size);
  const { output, peak } = await runWithPeak(cwd, gatepost('scan', '--json'));
  const verified = JSON.parse(output).scan.handlers.filter(({ state }) => state === 'verified');
  if (verified.length !== size / application.spacing)
    throw new Error(`Only ${verified.length} handlers in ${size} files were verified.`);
  return peak;
}

async function benchMemory() {
  for (const [name, application] of Object.entries(APPLICATIONS)) {
    const few = await peakOfScan(application, 2000);
    const many = await peakOfScan(application, 20000);
    const unit = `× 2,000 files (${Math.round(few)} MB)`;
    const work = `\`scan\`, 20,000 files: ${name}`;
    row(work, `${Math.round(many)} MB`, many / few, unit, ['at most', 2]);
  }
}

async function buildCorpus() {
  installAll();
  const repositories = [buildRepository('small', 1), buildRepository('large', 10)];
  for (const repository of repositories) {
    await run(repository, gatepost('init'));
    git(repository, ['add', '--all']);
    git(repository, ['commit', '--quiet', '--no-verify', '--allow-empty', '--message', 'adopt']);
  }
  return repositories;
}

const named = process.argv.slice(2);
const isWanted = (part) => named.length === 0 || named.includes(part);
const corpus = isWanted('hook') || isWanted('scan') ? await buildCorpus() : [];
console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${os.type()}, Node ${process.version}, ${git('.', ['--version'])}\n`,
);
console.log('| work | measured | result | target |\n| --- | --- | --- | --- |');
if (isWanted('hook')) await benchHook(...corpus);
if (isWanted('scan')) await benchScan(...corpus);
if (isWanted('history')) await benchHistory();
if (isWanted('memory')) await benchMemory();
console.log(`\n${misses === 0 ? 'Every target is met.' : `Targets missed: ${misses}.`}`);
