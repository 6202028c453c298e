#!/usr/bin/env node
// The launcher. It imports nothing that the program does, or that would be loaded twice.
import { createRequire } from 'node:module';
import { loadWithCodeCache } from './code-cache.js';
import type * as Program from './main.js';
import { tuneV8 } from './v8-flags.js';

const PROGRAM = './main.cjs';
const WAITED_FOR = ['check', 'pre-push', 'scan'];

const argv = process.argv.slice(2);
const [command = ''] = argv;
const isCached = WAITED_FOR.includes(command);
const loadWithNode = createRequire(import.meta.url);
tuneV8(command, loadWithNode);
const program = isCached
  ? loadWithCodeCache(PROGRAM, command, loadWithNode)
  : loadWithNode(PROGRAM);

void (program as typeof Program).main(argv).then(() => {
  // The report is written by now, except on Windows. Leaving at once spares V8's tidying up.
  if (isCached && process.platform !== 'win32') process.exit();
});
