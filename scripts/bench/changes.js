// The changes that the benchmark stages, and the faults that it plants.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { git } from './corpus.js';

const CHANGED_FILES = 5;
const PLANTED = 'src/a0_qk_constants/planted.ts';
const PLANTED_HANDLER = `import express from 'express';
express().post('/webhooks/stripe', (req, res) => {
  if (req.body.type === 'invoice.paid') markPaid(req.body.data.object.id);
  res.sendStatus(200);
});
`;

let edits = 0;

export function plantedSecret() {
  const body = randomBytes(60).toString('base64').replace(/\W/g, '').slice(0, 36);
  return `export const planted = 'ghp_${body}';\n`;
}

/** The five files nearest the mean size, which is five times the median. */
export function changedFiles(repository) {
  const files = git(repository, ['ls-files', 'src/*/copy0/*']).split('\n');
  const sizeOf = (file) => fs.statSync(path.join(repository, file)).size;
  const mean = files.reduce((total, file) => total + sizeOf(file), 0) / files.length;
  const distance = (file) => Math.abs(sizeOf(file) - mean);
  return files.toSorted((left, right) => distance(left) - distance(right)).slice(0, CHANGED_FILES);
}

export function reset(repository) {
  git(repository, ['reset', '--quiet', '--hard']);
}

/** Gives each file content that no run has seen, with a new export. */
export function stageNewContent(repository, files) {
  reset(repository);
  for (const file of files) {
    const line = `export const edit${process.pid}x${edits++} = 1;\n`;
    fs.appendFileSync(path.join(repository, file), line);
  }
  git(repository, ['add', '--', ...files]);
}

export function dropCache(repository) {
  fs.rmSync(path.join(repository, '.git', 'gatepost'), { recursive: true, force: true });
}

/** Stages one file with a fault for each check, and gives its path. */
export function plantFaults(repository) {
  reset(repository);
  const upward = "import '../a3_og_features/copy0/index';\n";
  fs.writeFileSync(path.join(repository, PLANTED), upward + plantedSecret() + PLANTED_HANDLER);
  git(repository, ['add', PLANTED]);
  return PLANTED;
}
