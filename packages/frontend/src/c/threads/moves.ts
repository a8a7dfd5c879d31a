// The model of a lowered program. Each edge is a move, and so is each path through a section.
import { add, at, formulaKey, isFalse, isTrue, not, simplify, variable } from "@proofspace/logic";
import { compose, IDENTITY, outgoing, reachable } from "@proofspace/program";
import { Unsupported } from "../../errors.ts";
import { type Edge, edgeOf, type Graph } from "../graph/edges.ts";
import { slice, withoutUnreachable } from "../graph/slice.ts";
import type { Context } from "../lower/context.ts";
import { actionOf } from "./actions.ts";
import { BUDGETS } from "./budgets.ts";
import { Memory } from "./memory/resolve.ts";
import {
  addSlot,
  FAILED,
  FINISHED,
  INDEX,
  MAIN,
  MAX_THREADS,
  type Model,
  type Move,
  moveOf,
  SINKS,
  type Slot,
  UNMODELLED,
} from "./model/model.ts";
import type { Threading } from "./threading.ts";

/** Whether one of a location's edges can always be taken. */
function isTotal(edges: readonly Edge[]): boolean {
  const keys = new Set(edges.map(({ guard }) => formulaKey(guard)));
  return edges.some(({ guard, total }) => total || isTrue(guard) || keys.has(formulaKey(not(guard))));
}

class Builder {
  readonly moves: Move[] = [];
  readonly stops = new Set<number>();
  private readonly leaving: Edge[][];
  private readonly seen = new Set<number>();

  constructor(
    private readonly threads: Threading,
    locations: number,
    edges: readonly Edge[],
  ) {
    this.leaving = outgoing(locations, edges);
  }

  /** The move so far, and then the edge. Its target is a sink, or a location of the graph moved up past those. */
  private extended(move: Move, edge: Edge): Move {
    const action = actionOf(edge);
    const created = action?.kind === "start" ? at(this.threads.sites, action.site).created : undefined;
    const both = compose(
      move,
      created === undefined ? edge : { ...IDENTITY, updates: new Map([[created, add(variable(created), 1)]]) },
    );
    const sink =
      action?.kind === "finish"
        ? FINISHED
        : action?.kind === "fail"
          ? FAILED
          : action?.kind === "unmodelled"
            ? UNMODELLED
            : undefined;
    const approximates = action?.kind === "unmodelled" ? action.construct : edge.approximates;
    const position =
      (sink ?? FINISHED) !== FINISHED || (approximates && !move.approximates) ? edge.position : move.position;
    return moveOf(
      { ...move, position, target: sink ?? edge.target + SINKS },
      {
        ...both,
        guard: simplify(both.guard),
        approximates: sink === UNMODELLED ? approximates : (move.approximates ?? approximates),
        spurious: move.spurious || action?.kind === "spurious",
        starts: action?.kind === "start" ? [...move.starts, action.site] : move.starts,
      },
    );
  }

  /** The moves that begin with this edge. */
  private movesFrom(thread: number, first: Edge): Move[] {
    const source = first.source + SINKS;
    const pending = [
      { move: moveOf({ thread, source, target: source, position: first.position }), edge: first, depth: 0 },
    ];
    const moves: Move[] = [];
    for (let [next, operations] = [pending.pop(), 0]; next; next = pending.pop()) {
      if (++operations > BUDGETS.sectionOperations || moves.length > BUDGETS.sectionPaths) {
        throw new Unsupported("an atomic section with a loop that may not end, or with so many paths", first.position);
      }
      const kind = actionOf(next.edge)?.kind;
      const [move, depth] = [
        this.extended(next.move, next.edge),
        next.depth + Number(kind === "begin") - Number(kind === "end"),
      ];
      if (depth < 0) throw new Unsupported("the end of an atomic section that has not begun", next.edge.position);
      if (isFalse(move.guard)) continue;
      const onward = at(this.leaving, next.edge.target);
      if (kind === "idle" || (depth > 0 && move.target >= SINKS && !isTotal(onward))) this.stops.add(source);
      if (kind === "idle") {
        if (next.depth > 2) throw new Unsupported("a wait inside an atomic section", next.edge.position);
        if (this.threads.property === "termination")
          moves.push(
            moveOf(
              { ...move, target: source },
              { guard: move.guard, choices: move.choices, approximates: move.approximates, idle: true },
            ),
          );
      } else if (depth === 0 || move.target < SINKS)
        moves.push(next.edge === first ? { ...move, total: first.total } : move);
      else pending.push(...onward.map((edge) => ({ move, edge, depth })).reverse());
    }
    return moves;
  }

  explore(thread: number, entry: number): void {
    const pending = [entry];
    for (const location of pending) {
      if (this.seen.has(location)) continue;
      this.seen.add(location);
      const edges = at(this.leaving, location);
      if (!isTotal(edges)) this.stops.add(location + SINKS);
      for (const move of edges.flatMap((edge) => this.movesFrom(thread, edge))) {
        // A failure ends the program, and so it is in no endless run.
        if (move.target === FAILED && this.threads.property === "termination") this.stops.add(move.source);
        else this.moves.push(move);
        if (move.target >= SINKS) pending.push(move.target - SINKS);
      }
    }
  }
}

export function modelOf(c: Context, threads: Threading, lowered: Graph): Model {
  const entries = threads.sites.map(({ id, entry }) => (id === MAIN ? lowered.entry : entry));
  const root = c.flow.location();
  const roots = entries.map((entry) => edgeOf(root, entry, c.flow.position, {}));
  const { edges } = slice(withoutUnreachable({ ...lowered, entry: root, edges: [...lowered.edges, ...roots] }));
  const { length } = c.flow.locations;
  const owners = entries.map((entry) => reachable(length, edges, [entry]));
  const slots = new Map<string, Slot>(
    [...c.variables.all].map(([name, { min, max }]) => [name, { scope: "local", initial: { min, max } }]),
  );
  slots.set(INDEX, { scope: "local", initial: { min: 0n, max: MAX_THREADS - 1n } });
  for (const { created } of threads.sites) slots.set(created, { scope: "global", initial: { min: 0n, max: 0n } });
  const memory = new Memory(c, slots, edges, (location) => owners.findIndex((own) => own.has(location)));
  const builder = new Builder(
    threads,
    length,
    edges.flatMap((edge) => memory.resolved(edge)),
  );
  for (const [thread, entry] of entries.entries()) builder.explore(thread, entry);
  return {
    property: threads.property,
    threads: threads.sites.map(({ id, name, position, created }) => ({
      name,
      position,
      created,
      entry: at(entries, id) + SINKS,
      single: id === MAIN,
      count: addSlot({ slots }, `${name}.count`, { scope: "global", initial: { min: 1n } }),
    })),
    locations: length + SINKS,
    moves: builder.moves,
    stops: builder.stops,
    slots,
  };
}
