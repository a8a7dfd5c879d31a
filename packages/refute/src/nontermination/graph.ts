import { at, isFalse, range, type Solver, simplify } from "@proofspace/logic";
import { assigningOnly, cycles, Indexer, liveVariables, type Question, reachable, stepsOf } from "@proofspace/program";
import type { Farkas } from "@proofspace/ranking";
import { MAX_JOINED_STEPS, WORK_PER_GRAPH_STEP, WORK_PER_JOINED_STEP } from "../budgets.ts";
import { concatenate, type Edge, stepPath } from "./path.ts";
import { lastingEdges } from "./transient.ts";

/** The paths of one thread on which it could run for ever, with only the assignments that can decide a test. */
export interface PathGraph {
  readonly locations: number;
  readonly entry: number;
  readonly edges: readonly Edge[];
  /** The edges that a run may take infinitely often. */
  readonly recurring: ReadonlySet<Edge>;
  /** For each location, the variables that can come to decide a test. */
  readonly live: readonly ReadonlySet<string>[];
}

/** The edges that lead on to one of the goals. */
function leadingTo(locations: number, edges: readonly Edge[], goals: readonly Edge[]): Edge[] {
  const backwards = edges.map(({ source, target }) => ({ source: target, target: source }));
  const leadOn = reachable(
    locations,
    backwards,
    goals.map(({ source }) => source),
  );
  return edges.filter(({ target }) => leadOn.has(target));
}

/** The edges on some way from the entry into a cycle. */
function endless(locations: number, entry: number, edges: readonly Edge[]): Edge[] {
  const reached = reachable(locations, edges, [entry]);
  const used = edges.filter(({ source }) => reached.has(source));
  return leadingTo(locations, used, cycles(locations, used).flat());
}

/** Each way through a location as one edge, unless that would make the graph larger. */
function bypasses(into: readonly Edge[], from: readonly Edge[], solver: Solver): Edge[] | undefined {
  if (into.length * from.length > into.length + from.length || into.some((edge) => from.includes(edge)))
    return undefined;
  const joined: Edge[] = [];
  for (const first of into) {
    for (const second of from) {
      const path = first.parts.length + second.parts.length <= MAX_JOINED_STEPS && concatenate([first, second]);
      if (!path) return undefined;
      solver.charge(WORK_PER_JOINED_STEP * path.parts.length);
      const guard = simplify(path.guard);
      if (!isFalse(guard)) joined.push({ ...path, guard, source: first.source, target: second.target });
    }
  }
  return joined;
}

/** Joins steps at the locations furthest from the entry first, so that the heads of loops are what is left. */
function join(locations: number, entry: number, edges: readonly Edge[], solver: Solver): Edge[] {
  const into = range(locations).map(() => new Set<Edge>());
  const from = range(locations).map(() => new Set<Edge>());
  const insert = (edge: Edge) => at(into, edge.target).add(edge) && at(from, edge.source).add(edge);
  const remove = (edge: Edge) => at(into, edge.target).delete(edge) && at(from, edge.source).delete(edge);
  edges.forEach(insert);
  for (const location of [...reachable(locations, edges, [entry])].slice(1).reverse()) {
    const [before, after] = [[...at(into, location)], [...at(from, location)]];
    const joined = bypasses(before, after, solver);
    if (!joined) continue;
    [...before, ...after].forEach(remove);
    joined.forEach(insert);
  }
  return from.flatMap((leaving) => [...leaving]);
}

export function pathGraph(question: Question, solver: Solver): PathGraph {
  const { program } = question;
  const [locations, entry, indexer] = [program.locations.length, program.entry, new Indexer(program)];
  const exact = stepsOf(question).filter((step) => step.approximates === undefined);
  const steps = exact.map(({ id, source, target }) => ({
    ...stepPath(program, indexer, { thread: 1, step: id }),
    source,
    target,
  }));
  solver.charge(WORK_PER_GRAPH_STEP * steps.length);
  const useful = endless(locations, entry, steps);
  // Liveness is that of the single steps, as the checker sees them: joining can cancel what a test reads.
  const live = liveVariables(locations, useful);
  const sliced = (edge: Edge) => assigningOnly(edge, at(live, edge.target));
  const joined = join(locations, entry, useful.map(sliced), solver);
  const edges = endless(locations, entry, joined).map(sliced);
  return { locations, entry, edges, recurring: new Set(cycles(locations, edges).flat()), live };
}

/** The graph without what leads only into loops that are easily seen to end. */
export function focused(graph: PathGraph, farkas: Farkas): PathGraph {
  const recurring = lastingEdges(graph.locations, graph.edges, farkas);
  return { ...graph, edges: leadingTo(graph.locations, graph.edges, recurring), recurring: new Set(recurring) };
}
