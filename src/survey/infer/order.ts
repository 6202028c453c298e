import { stronglyConnected } from '../../model/graph.js';

/** How many imports go from one unit into another. */
export type Weight<T> = (from: T, to: T) => number;

/** The exact search takes 2^n steps. */
const MAX_EXACT = 16;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Finds, for every set of units, the cheapest way to stack them at the bottom. */
function exactOrder<T>(units: readonly T[], weight: Weight<T>): T[] {
  const weights = units.map((from) => units.map((to) => weight(from, to)));
  const best = [{ cost: 0, top: -1 }];
  for (let set = 1; set < 1 << units.length; set++) {
    const has = (index: number): boolean => (set & (1 << index)) !== 0;
    let cheapest = { cost: Infinity, top: -1 };
    for (const [top, row] of weights.entries()) {
      if (!has(top)) continue;
      const upward = row.reduce((total, imports, to) => (has(to) ? total : total + imports), 0);
      const cost = (best[set ^ (1 << top)]?.cost ?? 0) + upward;
      if (cost < cheapest.cost) cheapest = { cost, top };
    }
    best.push(cheapest);
  }
  const order: T[] = [];
  for (let set = best.length - 1; set > 0;) {
    const top = best[set]?.top ?? 0;
    order.unshift(units[top] as T);
    set ^= 1 << top;
  }
  return order;
}

/** For each place among `others`, lowest first, what putting the unit there costs over the lowest. */
function costsByPlace<T>(unit: T, others: readonly T[], weight: Weight<T>): number[] {
  let cost = 0;
  return [0, ...others.map((other) => (cost += weight(other, unit) - weight(unit, other)))];
}

/** Starts with the most imported at the bottom, then moves one unit at a time while that helps. */
function improvedOrder<T>(units: readonly T[], weight: Weight<T>): T[] {
  const balances = new Map(
    units.map((unit) => [
      unit,
      sum(units.map((other) => weight(unit, other) - weight(other, unit))),
    ]),
  );
  let order = units.toSorted(
    (left, right) => (balances.get(left) ?? 0) - (balances.get(right) ?? 0),
  );
  for (let hasImproved = true; hasImproved;) {
    hasImproved = false;
    for (const unit of units) {
      const others = order.filter((other) => other !== unit);
      const costs = costsByPlace(unit, others, weight);
      const lowest = Math.min(...costs);
      if (lowest === costs[order.indexOf(unit)]) continue;
      order = others.toSpliced(costs.indexOf(lowest), 0, unit);
      hasImproved = true;
    }
  }
  return order;
}

/** The order, lowest first, that the fewest imports break. In a large tangle, nearly the fewest. */
export function leastBrokenOrder<T>(units: readonly T[], weight: Weight<T>): T[] {
  const graph = new Map(units.map((from) => [from, units.filter((to) => weight(from, to) > 0)]));
  return stronglyConnected(graph).flatMap((tangle) =>
    tangle.length > MAX_EXACT ? improvedOrder(tangle, weight) : exactOrder(tangle, weight),
  );
}

/**
 * Puts each unit just above what it imports, so that units share a level where no import sets them
 * apart. Those that nothing imports are entry points, and go on top, free to import anything.
 */
export function levelsOf<T>(order: readonly T[], weight: Weight<T>): T[][] {
  const isEntry = (unit: T): boolean => order.every((other) => weight(other, unit) === 0);
  const levels: T[][] = [];
  for (const unit of order.filter((other) => !isEntry(other))) {
    const highestUsed = levels.findLastIndex((level) => level.some((to) => weight(unit, to) > 0));
    (levels[highestUsed + 1] ??= []).push(unit);
  }
  return [...levels, order.filter(isEntry)].filter((level) => level.length > 0);
}
