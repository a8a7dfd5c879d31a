import { at, groupBy, memo, range } from "@proofspace/logic";
import { cycles } from "@proofspace/program";
import { type Edge, type Space, shortestPath } from "./space.ts";

/**
 * Whether a run that stays on these edges, which are strongly connected, can give every monitor all its marks.
 * Sorting moves threads from index to index, so marks are pooled over the indices that one thread can pass through.
 */
function isAccepting({ product, threads, solver }: Space, component: readonly Edge[]): boolean {
  const numbers = new Map<number, number>();
  for (const { source } of component) if (!numbers.has(source)) numbers.set(source, numbers.size);
  const monitored = range(threads + 1).filter((threadIndex) => product.marks(threadIndex) !== 0n);
  const place = (node: number, threadIndex: number) => (numbers.get(node) as number) * (threads + 1) + threadIndex;
  const pools = range(numbers.size * (threads + 1));
  const marks = pools.map(() => 0n);
  const poolOf = (member: number) => {
    let root = member;
    while (pools[root] !== root) root = pools[root] = at(pools, at(pools, root));
    return root;
  };
  solver.charge(1 + ((component.length * monitored.length) >> 2));
  for (const { source, target, permutation, monitorMoves } of component) {
    for (const threadIndex of monitored) {
      const [from, to] = [poolOf(place(source, threadIndex)), poolOf(place(target, at(permutation, threadIndex)))];
      pools[from] = to;
      marks[to] = at(marks, to) | at(marks, from) | at(monitorMoves, threadIndex).marks;
    }
  }
  return monitored.every((threadIndex) => marks[poolOf(threadIndex)] === product.marks(threadIndex));
}

/** The groups of these edges on which a violating run can stay, the one that was reached first first. */
export function fairComponents(space: Space, edges: readonly Edge[]): Edge[][] {
  const recurring = edges.filter(({ monitorMoves }) => monitorMoves.every(({ recurs }) => recurs));
  // Numbered afresh, so that a small component of a large space costs little.
  const numbers = new Map<number, number>();
  const numberOf = (node: number) => memo(numbers, node, () => numbers.size);
  const arrows = recurring.map((edge) => ({ source: numberOf(edge.source), target: numberOf(edge.target), edge }));
  space.solver.charge(edges.length);
  return cycles(numbers.size, arrows)
    .map((component) => component.map(({ edge }) => edge))
    .filter((component) => isAccepting(space, component))
    .sort((a, b) => at(a, 0).source - at(b, 0).source);
}

/** A cycle in an accepting component, from its first node, on which each monitor collects all its marks. */
export function acceptingCycle({ product, threads, solver }: Space, component: readonly Edge[]): Edge[] {
  const leaving = groupBy(component, ({ source }) => source);
  const home = at(component, 0).source;
  const cycle: Edge[] = [];
  const monitors = range(threads + 1).map((threadIndex) => ({ threadIndex, missing: product.marks(threadIndex) }));
  const width = threads + 1;
  /** Goes the shortest way to a wanted edge, keeping an eye on the monitor that is now at this index. */
  const walk = (threadIndex: number, isWanted: (edge: Edge, threadIndex: number) => boolean) => {
    const path = shortestPath(
      [(cycle.at(-1)?.target ?? home) * width + threadIndex],
      (place) => {
        solver.charge(threads);
        return leaving.get(Math.floor(place / width)) ?? [];
      },
      (place, edge) => edge.target * width + at(edge.permutation, place % width),
      (place, edge) => isWanted(edge, place % width),
    );
    if (!path) throw new TypeError("the component is not accepting");
    for (const edge of path) {
      cycle.push(edge);
      for (const monitor of monitors) {
        monitor.missing &= ~at(edge.monitorMoves, monitor.threadIndex).marks;
        monitor.threadIndex = at(edge.permutation, monitor.threadIndex);
      }
    }
  };
  for (const monitor of monitors) {
    while (monitor.missing !== 0n)
      walk(
        monitor.threadIndex,
        (edge, threadIndex) => (at(edge.monitorMoves, threadIndex).marks & monitor.missing) !== 0n,
      );
  }
  if (cycle.at(-1)?.target !== home) walk(0, ({ target }) => target === home);
  return cycle;
}
