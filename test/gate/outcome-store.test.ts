import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Check } from '../../src/checks/check.js';
import { OutcomeStore } from '../../src/gate/outcome-store.js';
import { memorySnapshot } from '../../src/model/memory-snapshot.js';
import { Table } from '../../src/repo/cache-table.js';
import { Dependencies } from '../../src/syntax/dependencies.js';
import type { FactSource } from '../../src/syntax/facts.js';
import { SnapshotView } from '../../src/syntax/snapshot-view.js';

const NO_FACTS: FactSource = {
  get: () => Promise.resolve(undefined),
  getAll: () => Promise.resolve([]),
};

const CHECK: Check = {
  name: 'webhooks',
  reach: 'project',
  factKinds: [],
  subjects: () => Promise.resolve([]),
  affected: () => Promise.resolve([]),
  examine: () => Promise.resolve({ findings: [] }),
};

/** Whether the outcome of `route.js` was stored. It learns of `helper.js` only through `recall`. */
async function isReused(table: Table, helper: string): Promise<boolean> {
  const snapshot = memorySnapshot({ 'route.js': '', 'helper.js': helper });
  const view = new SnapshotView(snapshot, () => NO_FACTS);
  const store = new OutcomeStore(table, view, CHECK);
  if (await store.find('route.js')) return true;
  await view.project().memo('helper', async (inner) => (await inner.source('helper.js'))?.text);
  const dependencies = new Dependencies();
  assert.is(view.project(dependencies).recall('helper')?.value, helper);
  await store.keep('route.js', { findings: [] }, dependencies);
  return false;
}

test('an outcome depends on what a recalled memo has read', async () => {
  const table = new Table(undefined, Infinity);
  assert.is(await isReused(table, 'one'), false);
  assert.is(await isReused(table, 'one'), true);
  assert.is(await isReused(table, 'two'), false);
});

test('in a row of commits, only the first examines its parent', async () => {
  const table = new Table(undefined, Infinity);
  const parents: boolean[] = [];
  for (const commit of [1, 2, 3, 4]) {
    await isReused(table, `version ${commit}`);
    parents.push(await isReused(table, `version ${commit - 1}`));
  }
  assert.equal(parents, [false, true, true, true]);
});

test('a full table takes no further outcome, and still gives those it has', async () => {
  const table = new Table(undefined, 1);
  const reused: boolean[] = [];
  for (const helper of ['one', 'two', 'two', 'one']) reused.push(await isReused(table, helper));
  assert.equal(reused, [false, false, false, true]);
});

test.run();
