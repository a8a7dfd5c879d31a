import type { Goal, Measure } from "@proofspace/certificate";
import { at, constant, type Formula, ge, groupBy, le, lt, negate, summandsKey, type Term } from "@proofspace/logic";
import { termAfter } from "@proofspace/program";
import { sinkingMeasure, waysOf } from "@proofspace/ranking";
import { budgetAt } from "./budgets.ts";
import { Vocabulary } from "./predicates.ts";
import { loopOf, recurringEdges, recurringNodes } from "./problem.ts";
import { close } from "./prune.ts";
import type { Context, Tactic } from "./tactic.ts";

/** One of each set of terms that differ by a constant: the greatest, which says most once it is negative. */
export function greatestOf(terms: readonly Term[]): Term[] {
  return [...groupBy(terms, summandsKey).values()].map((alike) =>
    alike.reduce((best, one) => (one.constant > best.constant ? one : best)),
  );
}

/** Measures that no edge raises, that some edge can lower, and that are not known to be negative already. */
function* measuresOf(goal: Goal, { setting, bench }: Context): Generator<Measure> {
  const { farkas } = bench.plugins;
  const problem = loopOf(setting, goal);
  const ways = waysOf(problem, farkas);
  const sinks = (term: Term) => {
    const always = (claim: (next: Term) => Formula) =>
      ways.every(({ edge, cubes }) => cubes.every((cube) => cube.entails(claim(termAfter(edge, term)))));
    return always((next) => le(next, term)) && !always((next) => ge(next, term)) && !always(() => lt(term, 0));
  };
  const vocabulary = new Vocabulary(setting, goal);
  const changes = vocabulary.changes([...vocabulary.bounded, ...vocabulary.tested]);
  const drifts = [...changes, ...vocabulary.changes(changes)].flatMap((term) => [term, negate(term)]);
  const guesses = [...vocabulary.bounded, ...drifts, ...vocabulary.tested.flatMap((term) => [term, negate(term)])];
  const nodes = recurringNodes(goal);
  const spread = (termAt: (location: number) => Term) =>
    goal.nodes.map((_, node) => (nodes.includes(node) ? termAt(nodes.indexOf(node)) : constant(0)));
  for (const term of greatestOf(guesses).filter(sinks)) yield spread(() => term);
  // A measure that is bounded wherever some mark is collected cannot sink.
  const edges = recurringEdges(goal);
  for (let mark = 1n; mark <= goal.marks; mark <<= 1n) {
    const marked = problem.edges.filter((_, index) => at(edges, index).marks & mark);
    const terms = goal.marks & mark && marked.length < edges.length && sinkingMeasure(problem, marked, farkas);
    if (terms) yield spread((location) => at(terms, location));
  }
}

/** Lets a measure sink, if the tactics prove both cases. Within those it may do so again, `depth` times in all. */
export function sinking(depth: number, tactics: readonly Tactic[]): Tactic {
  const inner = depth > 1 ? [...tactics, sinking(depth - 1, tactics)] : tactics;
  return (goal, context) => {
    if (context.bench.plugins.exclusive) return undefined;
    let tries = 2 + context.effort;
    for (const measure of measuresOf(goal, context)) {
      const proof = context.bench.solver.within(2 * budgetAt(context.effort), () =>
        close(goal, [{ rule: "sink", measure }], context, inner),
      );
      if (proof || --tries === 0) return proof;
    }
    return undefined;
  };
}
