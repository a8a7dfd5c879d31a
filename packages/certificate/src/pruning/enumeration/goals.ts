// The product of the enumerated states with each watcher. Only the part that leads to an accepting component becomes
// a goal, so a program of finite state that satisfies its property leaves none.
import {
  and,
  at,
  demand,
  type Formula,
  isFalse,
  isTrue,
  memo,
  simplify,
  substitute,
  TRUE,
  variablesOf,
} from "@proofspace/logic";
import { after, assume, cycles, IDENTITY, reachable, rewrite } from "@proofspace/program";
import { guardOf } from "../conditions.ts";
import { bareGoal, type Edge, type Goal, MAX_EDGES, trackedAt } from "../goal.ts";
import type { Setting } from "../setting.ts";
import { FAILED, type Watched, type Watcher, watchersOf } from "../watchers.ts";
import { type Action, States } from "./states.ts";

const MAX_LINKS = 6_000_000;

/** All states, with the steps from state s at the positions from `first[s]` up to `first[s + 1]`. */
export class StateGraph {
  readonly first = [0];
  readonly actions: Action[] = [];
  readonly targets: number[] = [];

  /** `progress` is told of each state, and may throw to give up. */
  constructor(
    readonly states: States,
    progress: (steps: number) => void = () => {},
  ) {
    for (let state = 0; state < states.size; state++) {
      states.forEachStep(state, (action, target) => {
        this.actions.push(action);
        this.targets.push(target);
      });
      demand(this.targets.length <= MAX_LINKS, "there are too many steps to enumerate");
      progress(this.targets.length - at(this.first, state));
      this.first.push(this.targets.length);
    }
  }
}

/** An edge of the product, before it is known to matter. One with no action leads to or stays at a failure. */
interface Link {
  readonly source: number;
  readonly target: number;
  readonly move: Watched;
  readonly action?: Action;
}

/** Gives what is left of a state condition once the values of a state are put in, or undefined if it fails there. */
function judge(setting: Setting, states: States) {
  const placed = new Map<Formula, Map<string, { guard?: Formula; slots: number[]; left: Map<string, Formula> }>>();
  return (condition: Formula, state: number): Formula | undefined => {
    if (isTrue(condition)) return condition;
    const places = states.placesAt(state);
    const known = memo(placed, condition, () => new Map());
    const { guard, slots, left } = memo(known, `${places}`, () => {
      const exact = guardOf(setting, condition, trackedAt({ places }));
      return { guard: exact, slots: states.slotsOf(exact ? variablesOf(exact) : []), left: new Map() };
    });
    const rest =
      guard && memo(left, states.contents(state, slots), () => simplify(substitute(guard, states.valuesAt(state))));
    return rest && !isFalse(rest) ? rest : undefined;
  };
}

function goalsOf(setting: Setting, graph: StateGraph, watcher: Watcher): Goal[] {
  const { states } = graph;
  const left = judge(setting, states);
  const numbers = new Map<number, Int32Array>();
  const [stateAt, watchedAt]: [number[], number[]] = [[], []];
  const nodeOf = (state: number, watched: number) => {
    const row = memo(numbers, watched, () => new Int32Array(states.size));
    if (row[state] === 0) {
      stateAt.push(state);
      row[state] = watchedAt.push(watched);
    }
    return (row[state] as number) - 1;
  };
  const starts = [...new Set(states.starts)].map((state) => nodeOf(state, 0));
  const links: Link[] = [];
  const stays = { target: FAILED, marks: watcher.marks, recurs: true, condition: TRUE };
  const violates = watcher.unsafe && { ...stays, marks: 0n, condition: watcher.unsafe };
  for (const [source, state] of stateAt.entries()) {
    const watched = at(watchedAt, source);
    const ending = watched === FAILED ? stays : violates;
    if (ending && left(ending.condition, state)) links.push({ source, target: nodeOf(state, FAILED), move: ending });
    for (let step = at(graph.first, state); watched !== FAILED && step < at(graph.first, state + 1); step++) {
      const action = at(graph.actions, step);
      for (const move of watcher.next(watched, action.thread, action.arc)) {
        if (left(move.condition, state))
          links.push({ source, target: nodeOf(at(graph.targets, step), move.target), move, action });
      }
    }
    demand(links.length <= MAX_LINKS, "there are too many steps to enumerate");
  }

  if ((watcher.marks & ~links.reduce((marks, { move }) => marks | move.marks, 0n)) !== 0n) return [];
  const recurring = links.filter(({ move }) => move.recurs);
  const accepting = cycles(stateAt.length, recurring).filter(
    (cycle) => (watcher.marks & ~cycle.reduce((marks, { move }) => marks | move.marks, 0n)) === 0n,
  );
  if (accepting.length === 0) return [];
  const reversed = links.map(({ source, target }) => ({ source: target, target: source }));
  const ends = accepting.map((cycle) => at(cycle, 0).source);
  const members = [...reachable(stateAt.length, reversed, ends)].sort((a, b) => a - b);
  const renumbered = new Map(members.map((node, index) => [node, index]));
  const renumber = (node: number) => renumbered.get(node) as number;
  const leading = links.filter(({ target }) => renumbered.has(target));
  demand(leading.length <= MAX_EDGES, "too many of the enumerated states may violate the property");

  const edges = leading.map(({ source, target, move, action }): Edge => {
    const known = states.valuesAt(at(stateAt, source));
    const transition = action ? rewrite(action.transition, known) : IDENTITY;
    const arrival = after(transition, states.describe(at(stateAt, target), action?.writes ?? []));
    const guard = and(transition.guard, left(move.condition, at(stateAt, source)) ?? TRUE, substitute(arrival, known));
    const moves = action ? [{ thread: action.thread, arc: action.arc.id }] : [];
    const { marks, recurs } = move;
    return { ...transition, guard, source: renumber(source), target: renumber(target), moves, marks, recurs };
  });
  const nodes = members.map((node) => ({ places: states.placesAt(at(stateAt, node)), fact: TRUE }));
  const entries = starts
    .filter((node) => renumbered.has(node))
    .map((node) => {
      const named = trackedAt(at(nodes, renumber(node)));
      const start = and(states.instance.formula(setting.atStart(named, false)), states.describe(at(stateAt, node)));
      return { ...assume(setting.completed(start, named, "start")), target: renumber(node) };
    });
  return [{ ...bareGoal(setting, watcher), nodes, edges, entries }];
}

export function statesOf(setting: Setting): States {
  const { instance, preparation } = setting;
  demand(instance !== undefined, "only the states of a fixed number of threads can be enumerated");
  return new States(setting, instance, preparation.enumerated ?? []);
}

export function enumeratedGoals(setting: Setting, graph = new StateGraph(statesOf(setting))): Goal[] {
  return watchersOf(setting).flatMap((watcher) => goalsOf(setting, graph, watcher));
}
