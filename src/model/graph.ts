/** For each node, the nodes that it points to. Edges to nodes that are not keys are ignored. */
export type Graph<T> = ReadonlyMap<T, readonly T[]>;

interface Visit<T> {
  node: T;
  order: number;
  /** The earliest visit, still without a component, that this one leads back to. */
  lowest: number;
  nextEdge: number;
  /** Its place on the stack of visits without a component, or -1 once it has one. */
  place: number;
}

/**
 * Groups the nodes that can all reach each other. Each group comes after every group that it
 * points to. This is Tarjan's algorithm, with no recursion to overflow.
 */
export function stronglyConnected<T>(graph: Graph<T>): T[][] {
  const visits = new Map<T, Visit<T>>();
  const open: Visit<T>[] = [];
  const trail: Visit<T>[] = [];
  const components: T[][] = [];

  const enter = (node: T): void => {
    const visit = {
      node,
      order: visits.size,
      lowest: visits.size,
      nextEdge: 0,
      place: open.length,
    };
    visits.set(node, visit);
    open.push(visit);
    trail.push(visit);
  };
  const leave = (visit: Visit<T>): void => {
    trail.pop();
    const caller = trail.at(-1);
    if (caller) caller.lowest = Math.min(caller.lowest, visit.lowest);
    if (visit.lowest < visit.order) return;
    const members = open.splice(visit.place);
    for (const member of members) member.place = -1;
    components.push(members.map(({ node }) => node));
  };

  for (const root of graph.keys()) {
    if (!visits.has(root)) enter(root);
    for (let visit = trail.at(-1); visit; visit = trail.at(-1)) {
      const target = graph.get(visit.node)?.[visit.nextEdge++];
      const seen = target === undefined ? undefined : visits.get(target);
      if (target === undefined) leave(visit);
      else if (!seen && graph.has(target)) enter(target);
      else if (seen && seen.place !== -1) visit.lowest = Math.min(visit.lowest, seen.order);
    }
  }
  return components;
}
