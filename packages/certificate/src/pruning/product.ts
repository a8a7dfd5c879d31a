// The goals with which a proof begins: the tracked threads' graphs and a watcher in step.
import { and, at, demand, type Formula, isFalse, isTrue, memo, TRUE, tuples } from "@proofspace/logic";
import { assume, IDENTITY, outgoing, type Transition } from "@proofspace/program";
import { guardOf } from "./conditions.ts";
import { enumeratedGoals } from "./enumeration/goals.ts";
import { bareGoal, type Edge, type Goal, hasOthers, MAX_EDGES, type Node, trackedAt } from "./goal.ts";
import type { Arc, Named } from "./places.ts";
import { ENVIRONMENT } from "./preparation.ts";
import type { Setting } from "./setting.ts";
import { unsafeGoals } from "./unsafe.ts";
import { FAILED, type Watcher, watchersOf } from "./watchers.ts";

const TOO_LARGE = "the product of the tracked threads is too large";

/** Beside an environment, each of its arcs is an edge at every node. */
function product(setting: Setting, watcher: Watcher): Goal {
  const { graph, instance } = setting;
  const counted = !instance && setting.counting;
  const arcsFrom = outgoing(graph.places.length, graph.arcs);
  const transitions = new Map<string, Transition>();
  const guards = new Map<Formula, Map<string, Formula | undefined>>();
  const numbers = new Map<string, number>();
  const nodes: Node[] = [];
  const states: number[] = [];
  const edges: Edge[] = [];
  const nodeOf = (places: readonly number[], state: number) =>
    memo(numbers, `${places} ${state}`, () => {
      states.push(state);
      return nodes.push({ places, fact: TRUE }) - 1;
    });
  const under = (condition: Formula, named: readonly Named[], transition: Transition) => {
    if (isTrue(condition)) return transition;
    const known = memo(guards, condition, () => new Map());
    const guard = memo(known, `${named.map(({ place }) => place)}`, () => guardOf(setting, condition, named));
    return guard && { ...transition, guard: and(transition.guard, guard), condition };
  };
  const take = (source: number, thread: number, arc: Arc) => {
    const node = at(nodes, source);
    const places = node.places.map((place, index) => (index + 1 === thread ? arc.target : place));
    const named = [...trackedAt(node), ...(thread === ENVIRONMENT ? [{ thread, place: arc.source }] : [])];
    const transition = memo(
      transitions,
      `${thread} ${arc.id}`,
      () => instance?.transition(arc, thread) ?? setting.transition(arc, thread, counted),
    );
    for (const { target, marks, recurs, condition } of watcher.next(at(states, source), thread, arc)) {
      const guarded = under(condition, named, transition);
      const moves = [{ thread, arc: arc.id }];
      if (guarded) edges.push({ ...guarded, source, target: nodeOf(places, target), moves, marks, recurs });
    }
    demand(edges.length <= MAX_EDGES, TOO_LARGE);
  };

  const starts = watcher.kinds.map((kind) => graph.entries.filter((place) => setting.kindAt(place) === kind));
  demand(starts.reduce((size, { length }) => size * length, starts.length) <= MAX_EDGES, TOO_LARGE);
  const entries = tuples(starts).map((places) => {
    const target = nodeOf(places, 0);
    const named = trackedAt(at(nodes, target));
    const start = setting.atStart(named, counted);
    return { ...assume(setting.completed(instance?.formula(start) ?? start, named, "start")), target };
  });
  for (const [source, node] of nodes.entries()) {
    const still = { source, moves: [], marks: 0n, recurs: true };
    if (states[source] === FAILED) {
      edges.push({ ...IDENTITY, ...still, target: source, marks: watcher.marks });
      continue;
    }
    const failing = watcher.unsafe && !isFalse(watcher.unsafe) && under(watcher.unsafe, trackedAt(node), IDENTITY);
    if (failing) edges.push({ ...failing, ...still, target: nodeOf(node.places, FAILED) });
    for (const { thread, place } of trackedAt(node))
      for (const arc of at(arcsFrom, place)) take(source, Number(thread), arc);
    if (instance) continue;
    for (const arc of graph.arcs) if (hasOthers(setting, node.places, arc.source)) take(source, ENVIRONMENT, arc);
  }
  return { ...bareGoal(setting, watcher), nodes, edges, entries };
}

/** Goals that hold, up to the names of the threads, every run that violates the property. */
export function initialGoals(setting: Setting): Goal[] {
  const { tracking, enumerated } = setting.preparation;
  demand(tracking !== "all" || setting.instance !== undefined, "not all of any number of threads can be tracked");
  if (tracking === "none") return unsafeGoals(setting);
  if (enumerated) return enumeratedGoals(setting);
  return watchersOf(setting).map((watcher) => product(setting, watcher));
}
