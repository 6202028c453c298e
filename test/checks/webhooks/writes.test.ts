import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  UNDEFINED,
  constant,
  type Cell,
  type Value,
} from '../../../src/checks/webhooks/engine/values.js';
import { Memory, extended, type Write } from '../../../src/checks/webhooks/engine/writes.js';

const STEP = fc.record({ from: fc.nat(), cell: fc.nat(3), thenRead: fc.nat() });

test('each path reads what a copied map would hold, in whatever order paths are read', () => {
  const property = fc.property(fc.array(STEP, { maxLength: 40 }), (steps) => {
    const cells: Cell[] = Array.from({ length: 4 }, () => ({ value: UNDEFINED }));
    const memory = new Memory();
    const paths: { writes?: Write; copy: Map<Cell, Value> }[] = [{ copy: new Map() }];
    for (const { from, cell, thenRead } of steps) {
      const { writes, copy } = paths[from % paths.length];
      const value = constant(paths.length);
      paths.push({
        writes: extended(writes, cells[cell], value, memory.read(writes, cells[cell])),
        copy: new Map(copy).set(cells[cell], value),
      });
      const other = paths[thenRead % paths.length];
      for (const one of cells) assert.is(memory.read(other.writes, one), other.copy.get(one));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test.run();
