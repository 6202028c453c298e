import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { OUTLINE } from '../../src/survey/recon/outline-fact.js';
import { SourceFile } from '../../src/syntax/source-file.js';

async function symbolsOf(path: string, code: string) {
  const outline = await OUTLINE.extract(new SourceFile(path, Buffer.from(code)));
  return outline!.symbols;
}

const EXPORTS: [path: string, code: string, expected: string][] = [
  ['a.js', 'export const a = 1, { b, c: [d] } = x;', 'a constant, b constant, d constant'],
  [
    'a.js',
    'const f = () => 1; class K {} const no = 1; export { f as g, K };',
    'g function, K class',
  ],
  ['a.js', 'export default function () {}', 'default function'],
  ['a.js', 'export default class Cart {}', 'Cart class'],
  ['a.js', 'function run() {}\nexport default run;', 'run function'],
  ['a.js', 'import { a } from "./b.js"; export { a }; export * from "./c.js";', ''],
  [
    'a.cjs',
    'function a() {}\nmodule.exports = { a, b() {}, c: 1, d: require("./d") };',
    'a function, b function, c constant',
  ],
  ['a.cjs', 'exports.a = () => 1; module.exports.b = 2;', 'a function, b constant'],
  ['a.cjs', 'function Cart() { this.items = []; }\nmodule.exports = Cart;', 'Cart class'],
  ['a.ts', 'export interface I {} export type T = 1; export enum E {}', 'I type, T type, E enum'],
  [
    'a.ts',
    'export function f(a: 1): 1;\nexport function f(a: unknown) { return a; }',
    'f function',
  ],
  ['a.ts', 'const f = (() => 1) as F; export = f;', 'f function'],
  [
    'a.py',
    'X = 1\ndef f():\n  def inner(): pass\ndef _g(): pass\n@d\nclass K:\n  def __init__(s): pass\n  async def m(s): pass\nclass _P:\n  def m(s): pass',
    'f function, K class, K.m method',
  ],
];

for (const [path, code, expected] of EXPORTS) {
  test(`symbols of ${code}`, async () => {
    const [module, ...symbols] = await symbolsOf(path, code);
    assert.is(module?.qualname, '<module>');
    assert.is(symbols.map(({ qualname, kind }) => `${qualname} ${kind}`).join(', '), expected);
  });
}

/** The effects of the last symbol. */
const EFFECTS: [path: string, code: string, expected: string][] = [
  ['a.js', 'export const f = (x) => console.log(x);', 'io'],
  ['a.js', 'export const f = (xs) => xs.forEach(console.log);', 'io'],
  ['a.js', 'export const f = (u) => globalThis.fetch(u);', 'io'],
  [
    'a.js',
    'import { readFile as r } from "node:fs/promises"; export const f = () => r("x");',
    'io',
  ],
  ['a.js', 'const { exec } = require("child_process"); exports.f = () => exec("x");', 'io'],
  ['a.js', 'const a = () => b(); const b = () => fetch("x"); export const f = () => a();', 'io'],
  [
    'a.js',
    'import pg from "pg"; const db = new pg.Pool(); export const f = () => db.query("");',
    'io',
  ],
  ['a.js', 'export const f = (fetch) => fetch("console.log()");', 'pure'],
  ['a.js', 'export const f = (api) => api.fetch();', 'pure'],
  ['a.js', 'export const f = () => Number(process.env.PORT);', 'pure'],
  [
    'a.js',
    'import fs from "fs"; export const g = () => fs.rm(""); export const f = () => 1;',
    'pure',
  ],
  ['a.js', 'let n = 0; export const f = () => ++n;', 'state'],
  ['a.js', 'const seen = new Map(); export function f(k) { seen.set(k, 1); }', 'state'],
  ['a.js', 'export function f(cart) { cart.total = 0; }', 'state'],
  ['a.js', 'export class K { add() { this.n += 1; } }', 'state'],
  ['a.js', 'let n; export function f() { n = 1; console.log(n); }', 'io state'],
  [
    'a.js',
    'let n; export function f(x) { let n = 0; n++; x = 1; const a = []; a.push(n); }',
    'pure',
  ],
  [
    'a.js',
    'export const f = (xs) => xs.reduce((all, x) => { all[x] = 1; return all; }, {});',
    'pure',
  ],
  ['a.js', 'export const f = (xs) => [...xs].sort();', 'pure'],
  ['a.js', 'console.log(1);', 'io'],
  ['a.js', 'function f() { console.log(1); } const t = []; t.push(1);', 'pure'],
  ['a.py', 'def f(x): print(x)', 'io'],
  ['a.py', 'from subprocess import run as r\ndef f(): r([])', 'io'],
  ['a.py', 'def f(p): return p.read_text()', 'io'],
  ['a.py', 'class K:\n  def _a(self): open("x")\n  def b(self): self._a()', 'io'],
  ['a.py', 'import os\ndef f(a): return os.path.join(a, "b")', 'pure'],
  ['a.py', 'n = 0\ndef f():\n  global n\n  n += 1', 'state'],
  ['a.py', 'C = {}\ndef f(k): C[k] = 1', 'state'],
  ['a.py', 'class K:\n  def f(self, x): self.xs.append(x)', 'state'],
  ['a.py', 'n = []\ndef f():\n  n = []\n  n.append(1)', 'pure'],
];

for (const [path, code, expected] of EFFECTS) {
  test(`effects of ${code}`, async () => {
    assert.is((await symbolsOf(path, code)).at(-1)?.effects.join(' '), expected);
  });
}

test.run();
