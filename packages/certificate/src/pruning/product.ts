import { at, demand, memo, range, TRUE, tuples } from "@proofspace/logic";
import { assume, IDENTITY, Monitor, type MonitorMove, outgoing, type Transition } from "@proofspace/program";
import { type Edge, type Goal, type Node, trackedAt } from "./goal.ts";
import type { Arc } from "./places.ts";
import { ENVIRONMENT, type Setting } from "./setting.ts";
import { type Violation, violations } from "./violations.ts";

/** No goal may have more edges than this, so that no certificate can exhaust the checker's memory. */
export const MAX_EDGES = 400_000;

/** What watches the steps: its marks, and its moves from a state on a thread's step. State 0 is initial. */
interface Watcher {
  readonly marks: bigint;
  next(state: number, thread: number, step: number): readonly MonitorMove[];
}

/** The state in which an assertion has failed. The run is over, so it is given a loop that nothing can rule out. */
const FAILED = -1;

function assertionWatcher({ question }: Setting): Watcher {
  const fails = (thread: number, step: number) => thread === 1 && at(question.program.steps, step).kind === "failure";
  return {
    marks: 1n,
    next: (_, thread, step) => [{ target: fails(thread, step) ? FAILED : 0, marks: 0n, recurs: true }],
  };
}

function violationWatcher({ formula, finite, never }: Violation): Watcher {
  const monitor = new Monitor(formula);
  return {
    marks: monitor.marks,
    next(state, thread, step) {
      if (thread === ENVIRONMENT && never.has(step)) return [];
      const moves = monitor.next(state, { thread, step });
      return thread === ENVIRONMENT && finite.has(step) ? moves.map((move) => ({ ...move, recurs: false })) : moves;
    },
  };
}

/** The tracked threads' graphs and the watcher in step, with every arc of the environment beside them. */
function product(setting: Setting, tracked: number, watcher: Watcher, recurring: Violation["recurring"]): Goal {
  const { graph, indexer } = setting;
  const hasEnvironment = setting.preparation.tracking === "witnesses";
  const counted = hasEnvironment && setting.counting;
  const arcsFrom = outgoing(graph.places.length, graph.arcs);
  const transitions = new Map<string, Transition>();
  const numbers = new Map<string, number>();
  const nodes: Node[] = [];
  const states: number[] = [];
  const edges: Edge[] = [];
  const nodeOf = (places: readonly number[], state: number) =>
    memo(numbers, `${places} ${state}`, () => {
      states.push(state);
      return nodes.push({ places, fact: TRUE }) - 1;
    });
  const take = (source: number, thread: number, arc: Arc) => {
    const places = at(nodes, source).places.map((place, index) => (index + 1 === thread ? arc.target : place));
    const transition = memo(transitions, `${thread} ${arc.id}`, () => setting.transition(arc, thread, counted));
    for (const { target, marks, recurs } of watcher.next(at(states, source), thread, arc.step)) {
      edges.push({
        ...transition,
        source,
        target: nodeOf(places, target),
        moves: [{ thread, arc: arc.id }],
        marks,
        recurs,
      });
    }
    demand(edges.length <= MAX_EDGES, "the product of the tracked threads is too large");
  };

  demand(graph.entries.length ** tracked * tracked <= MAX_EDGES, "the product of the tracked threads is too large");
  const entries = tuples(range(tracked).map(() => graph.entries)).map((places) => {
    const target = nodeOf(places, 0);
    return { ...assume(setting.atStart(trackedAt(at(nodes, target)), counted)), target };
  });
  for (const [source, node] of nodes.entries()) {
    if (states[source] === FAILED) {
      edges.push({ ...IDENTITY, source, target: source, moves: [], marks: watcher.marks, recurs: true });
      continue;
    }
    for (const { thread, place } of trackedAt(node))
      for (const arc of at(arcsFrom, place)) take(source, Number(thread), arc);
    if (hasEnvironment) for (const arc of graph.arcs) take(source, ENVIRONMENT, arc);
  }
  const variables = [...indexer.variables(tracked), ...(counted ? setting.counters : [])];
  const goal = { variables, tracked, nodes, edges, entries, marks: watcher.marks };
  return hasEnvironment ? { ...goal, environment: { recurring, settled: graph.places.map(() => TRUE) } } : goal;
}

/** Goals that hold, up to the order of the threads, every run that violates the property. */
export function initialGoals(setting: Setting): Goal[] {
  const { question, preparation } = setting;
  const { threads } = question.program;
  demand(preparation.tracking === "witnesses" || threads !== "any", "not all of any number of threads can be tracked");
  const all = preparation.tracking === "all" ? Number(threads) : undefined;
  if (question.property.kind === "assertions") return [product(setting, all ?? 1, assertionWatcher(setting), [])];
  return violations(question, all).map((way) => product(setting, way.tracked, violationWatcher(way), way.recurring));
}
