import {
  boundsIn,
  Cube,
  cover,
  describe,
  hull,
  image,
  includes,
  type Meter,
  type Polyhedron,
  polyhedron,
  tidy,
  widen,
} from "@proofspace/analysis";
import type { Edge, Entry, Goal, Refine } from "@proofspace/certificate";
import { all, and, at, Bounds, conjuncts, memo, type Term, TRUE } from "@proofspace/logic";
import { flowOrder, outgoing, type Transition } from "@proofspace/program";
import { MAX_GROWTHS } from "./budgets.ts";
import { Scope } from "./scope.ts";
import type { Context } from "./tactic.ts";

/** Some of the ways in which a run can reach a node. */
export interface Arrival {
  readonly way: Edge | Entry;
  readonly transition: Transition;
  /** The states and choices before the transition. */
  readonly cube: Cube;
  /** The key of the copy that the run leaves. */
  readonly from: string;
  /** The cube's number among those of the transition. */
  readonly branch: number;
  /** Whether it arrives at a recurring node. */
  readonly inside: boolean;
  /** The variables that matter there. */
  readonly live: ReadonlySet<string>;
}

/** Sorts an arrival into copies of its node. The cubes cover the arrival's, and each key names a copy. */
export type Partition = (arrival: Arrival) => readonly { readonly key: string; readonly cube: Cube }[];

export interface Precision {
  /** How many nodes before the recurring ones are analysed. */
  readonly horizon: number;
  /** If given, nothing is found out about any other variable. */
  readonly variables?: ReadonlySet<string>;
  /** How often one edge may enlarge a loop head's states before they are widened. */
  readonly delay: number;
  readonly partition: Partition;
  /** More terms whose bounds are worth keeping. */
  readonly hints: readonly Term[];
}

/** A copy of a node, with the states found so far. */
interface Cell {
  readonly node: number;
  readonly key: string;
  states: Polyhedron;
  readonly growths: Map<Edge | Entry, number>;
  /** For each edge out of the node, the cells that it reaches, and with which states. */
  flows: Flow[][];
}

interface Flow {
  readonly cell: Cell;
  readonly states: Polyhedron;
}

/** Abstract interpretation with polyhedra, on copies of the nodes that a partition tells apart. It needs no solver. */
class Analysis {
  private readonly scope: Scope;
  private readonly meter: Meter;
  private readonly out: Edge[][];
  private readonly order: number[];
  private readonly everything: Polyhedron;
  private readonly cells = new Map<string, Cell>();
  private readonly hints = new Map<number, Term[]>();
  private readonly pending = new Set<Cell>();

  constructor(
    private readonly goal: Goal,
    { setting, bench }: Context,
    private readonly precision: Precision,
  ) {
    this.scope = new Scope(setting, goal, precision.horizon, precision.variables);
    this.meter = bench.solver;
    this.out = outgoing(goal.nodes.length, goal.edges);
    this.order = flowOrder(
      goal.nodes.length,
      goal.edges,
      goal.entries.map(({ target }) => target),
    );
    this.everything = { bounds: [], cube: Cube.everything(this.meter) };
  }

  private hintsAt(node: number): Term[] {
    return memo(this.hints, node, () => this.scope.hints(node, this.precision.hints));
  }

  private arrive(way: Edge | Entry, key: string, states: Polyhedron): Flow {
    const node = way.target;
    const cell = memo(this.cells, `${node} ${key}`, () => {
      const created: Cell = { node, key, states, growths: new Map(), flows: [] };
      this.pending.add(created);
      return created;
    });
    if (includes(cell.states, states)) return { cell, states };
    const growths = (cell.growths.get(way) ?? 0) + 1;
    cell.growths.set(way, growths);
    const returns = "source" in way && at(this.order, node) <= at(this.order, way.source);
    const bounds =
      growths > (returns ? this.precision.delay : MAX_GROWTHS)
        ? widen(cell.states, states, this.hintsAt(node))
        : hull(cell.states, states, this.hintsAt(node), true);
    cell.states = polyhedron(bounds, this.meter) ?? this.everything;
    this.pending.add(cell);
    return { cell, states };
  }

  private follow(way: Edge | Entry, transition: Transition | undefined, cell?: Cell, known = new Bounds()): Flow[] {
    if (!transition) return [this.arrive(way, "", this.everything)];
    const { updates, guard } = transition;
    const fact = cell ? at(this.goal.nodes, cell.node).fact : TRUE;
    const cubes = cover((cell?.states ?? this.everything).cube, known.reduce(and(guard, fact)), [...updates.values()]);
    const live = at(this.scope.live, way.target);
    const arrival = { way, transition, live, from: cell?.key ?? "", inside: this.scope.recurring.has(way.target) };
    return cubes
      .flatMap((cube, branch) => this.precision.partition({ ...arrival, cube, branch }))
      .flatMap(({ key, cube }) => {
        const facts = image(cube.constraints, updates, live, this.meter);
        const states = polyhedron(boundsIn(facts), this.meter);
        return states ? [this.arrive(way, key, states)] : [];
      });
  }

  private visit(cell: Cell): void {
    this.pending.delete(cell);
    // Most edges out of a switch contradict the cell's facts plainly, and need no simplex.
    const known = new Bounds();
    known.assume(all(cell.states.cube.constraints));
    cell.flows = at(this.out, cell.node).map((edge) =>
      this.follow(edge, this.scope.transitions.get(edge), cell, known),
    );
  }

  /** At a fixed point, what flows into a cell bounds it too, and often better than the widening did. */
  private narrowed(cell: Cell, inflows: readonly Flow[]): Term[] {
    const [first, ...others] = inflows.map(({ states }) => states);
    const hints = this.hintsAt(cell.node);
    const joined = others.reduce(
      (sofar, next) => polyhedron(hull(sofar, next, hints, false), this.meter) ?? sofar,
      first ?? cell.states,
    );
    return boundsIn([...cell.states.cube.constraints, ...joined.cube.constraints]);
  }

  refinement(): Refine {
    const variables = new Set(this.goal.variables);
    const entered = this.goal.entries.map((entry) =>
      this.follow(entry, this.scope.nodes.has(entry.target) ? tidy(entry, variables) : undefined),
    );
    while (this.pending.size > 0) {
      this.visit([...this.pending].reduce((a, b) => (at(this.order, b.node) < at(this.order, a.node) ? b : a)));
    }
    // A cell that only smaller states reached is left out.
    const inflows = new Map<Cell, Flow[]>();
    const note = (flows: readonly Flow[][]) => {
      for (const flow of flows.flat()) memo(inflows, flow.cell, () => []).push(flow);
    };
    note(entered);
    for (const cell of inflows.keys()) note(cell.flows);
    const numbers = new Map([...inflows.keys()].map((cell, index) => [cell, index]));
    const targets = (flows: readonly Flow[]) => [...new Set(flows.map(({ cell }) => numbers.get(cell) as number))];
    const copies = [...inflows].map(([cell, flows]) => {
      const known = this.everything.cube.meet(conjuncts(at(this.goal.nodes, cell.node).fact)) ?? this.everything.cube;
      return { of: cell.node, fact: describe(this.narrowed(cell, flows), known), next: cell.flows.map(targets) };
    });
    return { rule: "refine", copies, entries: entered.map(targets) };
  }
}

/** Copies of the goal's nodes with inductive facts. */
export function analyse(goal: Goal, context: Context, precision: Precision): Refine {
  return new Analysis(goal, context, precision).refinement();
}
