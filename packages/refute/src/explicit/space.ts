import { all, at, type Formula, isTrue, memo, range, type Solver, TRUE, tuples } from "@proofspace/logic";
import { type Arrow, fails, invariantOf, type MonitorMove, type Property } from "@proofspace/program";
import type { Machine, Move, Part } from "./machine.ts";
import type { MonitorProduct } from "./monitor-product.ts";
import type { View } from "./views.ts";

/**
 * A state of the program and of the monitors, by thread index. Index 0 holds the globals, and each other index a
 * thread.
 */
export interface State {
  readonly parts: readonly Part[];
  readonly monitors: readonly number[];
}

/**
 * A state whose environment is sorted. It stands for all that differ from it in the environment's order, or that look
 * alike.
 */
export interface Node extends State {
  readonly id: number;
  /** Undefined until it has been expanded. */
  edges?: readonly Edge[];
}

export interface Edge extends Arrow {
  readonly mover: number;
  readonly move: Move;
  /** By thread index of the source: what its monitor does, and which index of the target it becomes. */
  readonly monitorMoves: readonly MonitorMove[];
  readonly permutation: readonly number[];
}

/** The graph of a fixed number of threads under the eyes of some monitors, built as far as it is asked for. */
export class Space {
  readonly nodes: Node[] = [];
  /** The first violation found of a safety property: a node that breaks it, or an edge from there that fails. */
  failure: { readonly node: number; readonly edge?: Edge } | undefined;
  readonly threads: number;
  /** What an `invariant` asks of every state. */
  private readonly invariant: Formula;
  private readonly byKey = new Map<string, Node>();
  private readonly unmoved: readonly number[];

  constructor(
    readonly machine: Machine,
    readonly product: MonitorProduct,
    readonly property: Property,
    private readonly view: View,
    readonly solver: Solver,
  ) {
    this.threads = machine.instance.threads;
    this.unmoved = range(this.threads + 1);
    this.invariant = property.kind === "invariant" ? all(invariantOf(property, machine.instance)) : TRUE;
  }

  /** What tells the indices of a state apart. */
  labels({ parts, monitors }: State): (number | string)[] {
    return this.view(parts).map((name, threadIndex) =>
      monitors[threadIndex] === 0 ? name : `${name}/${monitors[threadIndex]}`,
    );
  }

  /** The node of a state, and the index in it of each of the state's indices. */
  locate(state: State): { node: Node; permutation: readonly number[] } {
    const labels = this.labels(state).map(String);
    const order = [...this.unmoved];
    // Only one thread has moved since the environment was last sorted, so insertion is quickest.
    for (let threadIndex = 2; threadIndex <= this.threads; threadIndex++) {
      let place = threadIndex;
      for (; this.product.followsAlike[place] && at(labels, at(order, place - 1)) > at(labels, threadIndex); place--)
        order[place] = at(order, place - 1);
      order[place] = threadIndex;
    }
    const sorted = <T>(items: readonly T[]) => order.map((threadIndex) => at(items, threadIndex));
    const node = memo(this.byKey, sorted(labels).join(" "), () => {
      this.nodes.push({
        id: this.nodes.length,
        parts: sorted(state.parts),
        monitors: sorted(state.monitors),
        edges: undefined,
      });
      if (!isTrue(this.invariant)) this.judge(at(this.nodes, this.nodes.length - 1));
      return at(this.nodes, this.nodes.length - 1);
    });
    if (order.every((threadIndex, place) => threadIndex === place)) return { node, permutation: this.unmoved };
    const permutation = [...order];
    for (const [place, threadIndex] of order.entries()) permutation[threadIndex] = place;
    return { node, permutation };
  }

  private judge({ id, parts }: Node): void {
    if (!this.product.observer.holds(this.invariant, 0, parts)) this.failure ??= { node: id };
  }

  private reactions(
    node: Node,
    truths: readonly (readonly boolean[])[],
    mover: number,
    { step }: Move,
  ): MonitorMove[][] {
    const options = node.monitors.map((state, threadIndex) =>
      this.product.next(threadIndex, state, mover, step.id, at(truths, threadIndex)),
    );
    const count = options.reduce((product, { length }) => product * length, 1);
    this.solver.charge(1 + count * (2 + (this.threads >> 1)));
    return count === 0 ? [] : count === 1 ? [options.map((only) => at(only, 0))] : tuples(options);
  }

  expand(node: Node): readonly Edge[] {
    const edges: Edge[] = [];
    const truths = this.product.truths(node.parts);
    for (let mover = 1; mover <= this.threads; mover++) {
      for (const move of this.machine.moves(at(node.parts, 0), at(node.parts, mover))) {
        for (const monitorMoves of this.reactions(node, truths, mover, move)) {
          const { node: next, permutation } = this.locate({
            parts: afterMove(node.parts, mover, move),
            monitors: monitorMoves.map(({ target }) => target),
          });
          const edge = { source: node.id, target: next.id, mover, move, monitorMoves, permutation };
          if (fails(this.property, move.step)) this.failure ??= { node: node.id, edge };
          edges.push(edge);
        }
      }
    }
    node.edges = edges;
    return edges;
  }
}

export function afterMove(parts: readonly Part[], mover: number, { shared, own }: Move): Part[] {
  return parts.map((part, threadIndex) => (threadIndex === 0 ? shared : threadIndex === mover ? own : part));
}

/**
 * A shortest path from one of the sources that ends with an edge that is wanted. `follow` gives where an edge leads.
 */
export function shortestPath<Place>(
  sources: readonly Place[],
  edgesOf: (place: Place) => readonly Edge[],
  follow: (place: Place, edge: Edge) => Place,
  isWanted: (place: Place, edge: Edge) => boolean,
): Edge[] | undefined {
  const arrivals = new Map<Place, { from: Place; edge: Edge } | undefined>(sources.map((place) => [place, undefined]));
  for (const place of arrivals.keys()) {
    for (const edge of edgesOf(place)) {
      if (isWanted(place, edge)) {
        const path = [edge];
        for (let last = arrivals.get(place); last; last = arrivals.get(last.from)) path.push(last.edge);
        return path.reverse();
      }
      memo(arrivals, follow(place, edge), () => ({ from: place, edge }));
    }
  }
  return undefined;
}
