import {
  add,
  all,
  and,
  at,
  constant,
  demand,
  type Formula,
  isConstant,
  isTrue,
  le,
  not,
  type Obligation,
  or,
  scale,
  substituteTerm,
  subtract,
  sum,
  type Term,
  termKey,
  termVariables,
  variable,
} from "@proofspace/logic";
import { renamingThreads } from "@proofspace/program";
import { environmentOf, environmentVocabulary } from "./environment-rules.ts";
import { contextAt, demandVocabulary, type Goal, type Reduction, trackedAt } from "./goal.ts";
import type { Named } from "./places.ts";
import { ENVIRONMENT, ofThread } from "./preparation.ts";
import type { Setting } from "./setting.ts";
import { type Tally, tallyName } from "./tallies.ts";

/** The threads at these places have distinct values from `low` to `high`, so they are no more than those values. */
export interface Pigeonhole {
  readonly rule: "pigeonhole";
  readonly places: readonly number[];
  /** Over the locals of thread `ENVIRONMENT` and the goal's variables. */
  readonly value: Term;
  readonly low: Term;
  readonly high: Term;
  /** How many values each thread has, from `value` on, if not one. A constant, or the weight of tallies. */
  readonly width?: Term;
  /** A value within the bounds that no thread has. */
  readonly vacant?: Term;
}

const ONE = constant(1);

/** Each counted thread, tracked or not, meets the bounds at this node, and every two differ. */
function pigeonsAt(setting: Setting, goal: Goal, node: number, rule: Pigeonhole): Obligation[] {
  const { places, value, low, high, width = ONE, vacant } = rule;
  const { known: settled } = environmentOf(goal);
  const rangeOf = ({ thread }: Named) => {
    const toThread = renamingThreads((name) => (name === `${ENVIRONMENT}` ? thread : undefined));
    return { first: substituteTerm(value, toThread), next: substituteTerm(add(value, width), toThread) };
  };
  const tracked = trackedAt(at(goal.nodes, node)).filter(({ place }) => places.includes(place));
  const environments = places.flatMap((first) => [
    [{ thread: "p", place: first }],
    ...places
      .filter((second) => second >= first)
      .map((place) => [
        { thread: "p", place: first },
        { thread: "q", place },
      ]),
  ]);
  return [[], ...environments].map((others) => {
    const ranges = [
      ...[...tracked, ...others].map(rangeOf),
      ...(vacant ? [{ first: vacant, next: add(vacant, 1) }] : []),
    ];
    const within = ranges.map(({ first, next }) => and(le(low, first), le(next, add(high, 1))));
    const apart = ranges.flatMap((one, index) =>
      ranges.slice(0, index).map((other) => or(le(one.next, other.first), le(other.next, one.first))),
    );
    const facts = others.map(({ thread, place }) => ofThread(at(settled, place), thread));
    const known = and(at(goal.nodes, node).fact, ...facts, contextAt(setting, goal, node, others));
    return {
      says: `the counted threads have distinct values within the bounds at node ${node}`,
      refutation: and(known, not(all([...within, ...apart]))),
    };
  });
}

/** How many values the threads at these places have together, if the counters or the tallies can say. */
export function totalWidth(setting: Setting, places: readonly number[], width = ONE): Term | undefined {
  if (isConstant(width)) return scale(width.constant, setting.count(places));
  const adds = ({ when, weight }: Tally) =>
    isTrue(when) && termKey(setting.indexer.term(weight, ENVIRONMENT)) === termKey(width);
  const found = places.map((place) => setting.tallies.findIndex((tally) => tally.place === place && adds(tally)));
  return found.includes(-1) ? undefined : sum(found.map((index) => variable(tallyName(index))));
}

/** What the rule concludes. With no value taken there is no bound: `high` may be far below `low`. */
export function boundOf(setting: Setting, { places, low, high, width, vacant }: Pigeonhole): Formula {
  const total = totalWidth(setting, places, width);
  demand(total !== undefined, "no tally adds up the widths of the counted threads");
  const taken = add(total, vacant ? 1 : 0);
  return or(le(taken, 0), le(taken, add(subtract(high, low), 1)));
}

export function pigeonhole(setting: Setting, goal: Goal, rule: Pigeonhole): Reduction {
  const { places, value, low, high, vacant } = rule;
  demand(setting.counting, "the pigeonhole rule needs invariants that count threads");
  demand(new Set(places).size === places.length, "a place is counted twice");
  for (const place of places) at(setting.graph.places, place);
  demandVocabulary(environmentVocabulary(setting, goal), termVariables(value), "a counted value");
  for (const term of [low, high, vacant ?? low])
    demandVocabulary(new Set(goal.variables), termVariables(term), "a bound");
  const bound = boundOf(setting, rule);
  return {
    obligations: goal.nodes.flatMap((_, node) => pigeonsAt(setting, goal, node, rule)),
    goals: [{ ...goal, nodes: goal.nodes.map((node) => ({ ...node, fact: and(node.fact, bound) })) }],
  };
}
