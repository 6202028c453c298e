// Builds the benchmark's repositories from published TypeScript sources, and installs the peers.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const HOME = path.join(os.tmpdir(), 'gatepost-bench');
export const PEERS = path.join(HOME, 'tools', 'node_modules');

/** One package in each tier, lowest first. */
export const SOURCES = [
  { tier: 'a0_qk_constants', name: 'zod', version: '4.0.5' },
  { tier: 'a1_at_functions', name: 'rxjs', version: '7.8.2' },
  { tier: 'a2_mo_composites', name: 'effect', version: '3.16.0' },
  { tier: 'a3_og_features', name: '@trpc/server', version: '11.4.3' },
];
const PEER_PACKAGES = [
  'secretlint@11',
  '@secretlint/secretlint-rule-preset-recommend@11',
  'dependency-cruiser@17',
  'typescript@5',
];

export function git(cwd, args, input) {
  const identity = ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.invalid'];
  return execFileSync('git', [...identity, ...args], {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  }).trim();
}

function install(folder, packages) {
  const cwd = path.join(HOME, folder);
  if (fs.existsSync(path.join(cwd, 'package-lock.json'))) return;
  fs.mkdirSync(cwd, { recursive: true });
  fs.writeFileSync(path.join(cwd, 'package.json'), '{ "private": true }');
  const flags = ['--ignore-scripts', '--legacy-peer-deps'];
  execFileSync('npm', ['install', ...flags, ...packages], { cwd, stdio: ['ignore', 2, 2] });
}

export function installAll() {
  install(
    'sources',
    SOURCES.map(({ name, version }) => `${name}@${version}`),
  );
  install('tools', PEER_PACKAGES);
}

function copySources(target, copy) {
  for (const { tier, name } of SOURCES) {
    const from = path.join(HOME, 'sources', 'node_modules', name, 'src');
    for (const file of fs
      .readdirSync(from, { recursive: true })
      .filter((found) => found.endsWith('.ts'))) {
      const to = path.join(target, 'src', tier, `copy${copy}`, file);
      // Equal files would share one cache entry, and make the large repository look cheap.
      const mark = copy === 0 ? '' : `// copy ${copy}\n`;
      fs.mkdirSync(path.dirname(to), { recursive: true });
      fs.writeFileSync(to, fs.readFileSync(path.join(from, file), 'utf8') + mark);
    }
  }
}

function writePeerConfigs(target) {
  const tiers = SOURCES.map(({ tier }) => tier);
  const forbidden = tiers.slice(0, -1).map((tier, index) => ({
    name: `upward-from-${tier}`,
    severity: 'error',
    from: { path: `^src/${tier}/` },
    to: { path: `^src/(${tiers.slice(index + 1).join('|')})/` },
  }));
  const options = { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } };
  const rules = [{ id: '@secretlint/secretlint-rule-preset-recommend' }];
  fs.writeFileSync(
    path.join(target, '.dependency-cruiser.json'),
    JSON.stringify({ forbidden, options }),
  );
  fs.writeFileSync(path.join(target, '.secretlintrc.json'), JSON.stringify({ rules }));
  fs.writeFileSync(path.join(target, 'README.md'), '# Benchmark\n');
}

export function emptyRepository(name) {
  const target = path.join(HOME, name);
  fs.rmSync(target, { recursive: true, force: true });
  fs.mkdirSync(target, { recursive: true });
  git(target, ['init', '--quiet', '--initial-branch=main']);
  git(target, ['config', 'gc.auto', '0']);
  return target;
}

/** A packed repository, as a clone is, with this many copies of the sources. */
export function buildRepository(name, copies) {
  const target = emptyRepository(name);
  for (let copy = 0; copy < copies; copy++) copySources(target, copy);
  writePeerConfigs(target);
  git(target, ['add', '--all']);
  git(target, ['commit', '--quiet', '--message', 'corpus']);
  git(target, ['repack', '-a', '-d', '--quiet']);
  return target;
}

/** A history in which each commit gives one small file new content. `planted` goes in the middle. */
export function buildHistory(name, commits, planted) {
  const target = emptyRepository(name);
  const stream = Array.from({ length: commits }, (_, index) => {
    const lines = Array.from(
      { length: 40 },
      (_, line) => `export const value${line} = ${index};\n`,
    );
    const text = lines.join('') + (index === commits >> 1 ? planted : '');
    return [
      'commit refs/heads/main',
      `committer Bench <bench@example.invalid> ${1700000000 + index} +0000`,
      'data 0',
      `M 100644 inline src/file${index % 200}.ts`,
      `data ${text.length}`,
      text,
    ].join('\n');
  });
  git(target, ['fast-import', '--quiet'], `${stream.join('\n')}\n`);
  git(target, ['reset', '--quiet', '--hard']);
  return target;
}
