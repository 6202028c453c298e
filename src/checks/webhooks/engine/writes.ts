// The assignments of a path. Paths share what they wrote before they parted, so nothing is copied.
import { getOrCreate } from '../../../model/collections.js';
import type { Cell, Value } from './values.js';

/** An assignment, and through `previous` all the earlier ones. */
export interface Write {
  cell: Cell;
  value: Value;
  /** Undefined where this is the path's first assignment to the cell. */
  replaced: Value | undefined;
  previous: Write | undefined;
  depth: number;
}

/** A cell's value on each of two paths, and before they parted. Undefined where it was not written. */
interface Change {
  left: Value | undefined;
  right: Value | undefined;
  before: Value | undefined;
}

interface Parting {
  shared: Write | undefined;
  changes: Map<Cell, Change>;
}

export function extended(
  previous: Write | undefined,
  cell: Cell,
  value: Value,
  replaced: Value | undefined,
): Write {
  return { cell, value, replaced, previous, depth: (previous?.depth ?? 0) + 1 };
}

const noChange = (): Change => ({ left: undefined, right: undefined, before: undefined });

/** What two paths have in common, and the cells that either has written since. */
export function compareWrites(left?: Write, right?: Write): Parting {
  const changes = new Map<Cell, Change>();
  while (left !== right) {
    const isLeft = (left?.depth ?? 0) >= (right?.depth ?? 0);
    const latest = isLeft ? left : right;
    if (!latest) break;
    const change = getOrCreate(changes, latest.cell, noChange);
    change[isLeft ? 'left' : 'right'] ??= latest.value;
    change.before = latest.replaced;
    if (isLeft) left = latest.previous;
    else right = latest.previous;
  }
  for (const change of changes.values()) {
    change.left ??= change.before;
    change.right ??= change.before;
  }
  return { shared: left, changes };
}

/** The written values of one path at a time. The next path that is read is usually near it. */
export class Memory {
  private shown: Write | undefined;
  private readonly values = new Map<Cell, Value | undefined>();

  read(writes: Write | undefined, cell: Cell): Value | undefined {
    if (!writes) return undefined;
    if (writes !== this.shown) {
      for (const [changed, { right }] of compareWrites(this.shown, writes).changes)
        this.values.set(changed, right);
      this.shown = writes;
    }
    return this.values.get(cell);
  }
}
