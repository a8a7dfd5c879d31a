import type { Goal, Refine } from "@proofspace/certificate";
import { type Comparison, formulaKey, not, uniqueBy } from "@proofspace/logic";
import { analyse, type Partition } from "./analysis.ts";
import { precisionAt } from "./basic.ts";
import { budgetAt } from "./budgets.ts";
import { byKnowledge, byLastEdges, byStem, byTruth, byValues } from "./partitions.ts";
import { predicatesOf, signsOf, Vocabulary } from "./predicates.ts";
import { close } from "./prune.ts";
import type { Context, Tactic } from "./tactic.ts";

/** A way to copy a goal's nodes, and the predicates that the copies' facts must keep. */
interface Plan {
  readonly partition: Partition;
  readonly predicates?: readonly Comparison[];
}

export type Planner = (vocabulary: Vocabulary, effort: number) => Plan[];

const cutting = (predicates: readonly Comparison[], coarser?: Partition): Plan => ({
  partition: byTruth(predicates, coarser),
  predicates,
});

/** Unfolds a state machine whose state is kept in variables, if one of them is tested in this many ways. */
export function byState(tests: number): Planner {
  return (vocabulary, effort) => {
    const { controls } = vocabulary;
    if (!controls.some((name) => vocabulary.testsOf(name) >= tests)) return [];
    const counts = new Set([3 + 2 * effort, 1].map((most) => Math.min(most, controls.length)));
    return [...counts].map((count) => ({ partition: byValues(controls.slice(0, count)) }));
  };
}

/** Tells runs apart by where they came from, and by what the tests say of them. */
export const byControl: Planner = (vocabulary, effort) => {
  const tests = predicatesOf(vocabulary.bounded);
  return [
    { partition: byLastEdges(1) },
    { partition: byKnowledge(tests) },
    { partition: byStem(1 + effort) },
    ...(tests.length <= 4 + 2 * effort ? [cutting(tests)] : []),
  ];
};

/** Tells states apart by one guess at a time: the way in which a tested term moves, or which of two is the least. */
export const byGuess: Planner = (vocabulary, effort) => {
  const { bounded, tested, differences } = vocabulary;
  const changes = vocabulary.changes([...bounded, ...tested]);
  const guesses = [
    ...changes.map(signsOf),
    ...predicatesOf([...bounded, ...differences]).map((one) => [one]),
    ...tested.map(signsOf),
  ];
  const distinct = uniqueBy(guesses, (guess) =>
    guess
      .flatMap((one) => [one, not(one)].map(formulaKey))
      .sort()
      .join(),
  );
  return distinct.slice(0, 6 * effort).map((guess) => cutting(guess));
};

/** The same with longer histories and many guesses at once. */
export const byEverything: Planner = (vocabulary, effort) => {
  const { bounded, tested } = vocabulary;
  const tests = predicatesOf(bounded);
  const changes = vocabulary.changes([...bounded, ...tested]).flatMap(signsOf);
  const ahead = predicatesOf([...bounded, ...vocabulary.next(bounded)]);
  const few = (predicates: readonly Comparison[]) =>
    predicatesOf(predicates.map(({ term }) => term)).slice(0, 4 + 2 * effort);
  return [
    { partition: byLastEdges(2) },
    cutting(few([...changes, ...tests])),
    cutting(few(ahead)),
    cutting(few(tests), byLastEdges(1)),
    cutting(few([...tests, ...tested.flatMap(signsOf)])),
  ];
};

function refinementOf(goal: Goal, context: Context, { partition, predicates = [] }: Plan): Refine | undefined {
  const hints = predicates.flatMap((one) => [one.term, (not(one) as Comparison).term]);
  const rule = analyse(goal, context, { ...precisionAt(context.effort), partition, hints });
  return new Set(rule.copies.map(({ of }) => of)).size < rule.copies.length ? rule : undefined;
}

/** Refines the control flow by one plan after another, and keeps the first that the tactics then prove. */
export function splitting(planner: Planner, tactics: readonly Tactic[], budgets = 1): Tactic {
  return (goal, context) => {
    const { setting, bench, effort } = context;
    for (const plan of planner(new Vocabulary(setting, goal), effort)) {
      const rule = bench.solver.within(budgets * budgetAt(effort), () => refinementOf(goal, context, plan));
      const proof = rule && bench.solver.within(2 * budgetAt(effort), () => close(goal, [rule], context, tactics));
      if (proof) return proof;
    }
    return undefined;
  };
}
