import { contextAt, type Edge, type Goal, keepsDown, premise } from "@proofspace/certificate";
import {
  and,
  eq,
  type Formula,
  ge,
  isTrue,
  negate,
  not,
  range,
  substituteTerm,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
} from "@proofspace/logic";
import { after, renamingThreads, termAfter } from "@proofspace/program";
import { close } from "../prune.ts";
import { greatestOf } from "../sinking.ts";
import { splitOn } from "../split-on.ts";
import type { Context, Tactic } from "../tactic.ts";
import { foreseenTests, testsOf } from "./predicates.ts";

/** A rank of some lasso's threads, said of each tracked thread in turn. */
function instancesOf(goal: Goal, rank: Term): Term[] {
  const instances = [
    rank,
    ...range(goal.tracked, 1).map((thread) =>
      substituteTerm(
        rank,
        renamingThreads(() => thread),
      ),
    ),
  ];
  const fits = (term: Term) => [...termVariables(term)].every((name) => goal.variables.includes(name));
  return uniqueBy(instances.filter(fits), termKey);
}

/** Sinking: a tested term that no step raises, and some step lowers, comes to rest or leaves its test behind. */
export const sinkTested: Tactic = (goal, { setting, bench, hints = [] }) => {
  const always = (claim: (edge: Edge) => Formula) =>
    goal.edges.every((edge) => isTrue(claim(edge)) || bench.solver.entails(premise(setting, goal, edge), claim(edge)));
  const terms = [...testsOf(goal, goal.edges), ...foreseenTests(goal, goal.edges)].flatMap(({ kind, term }): Term[] =>
    kind === ">=" ? [term] : [term, negate(term)],
  );
  for (const term of greatestOf([...terms, ...hints.flatMap((hint) => instancesOf(goal, hint))])) {
    const measure = goal.nodes.map(() => term);
    const isSunk = goal.nodes.every(({ fact }) => bench.solver.entails(fact, not(ge(term, 0))));
    if (isSunk || !always((edge) => keepsDown(edge, [measure]))) continue;
    if (!always((edge) => eq(term, termAfter(edge, term)))) return [{ rule: "sink", measure }];
  }
  return undefined;
};

function isUndecided(goal: Goal, { setting, bench }: Context, test: Formula): boolean {
  return [test, not(test)].every((outcome) =>
    goal.nodes.some(
      ({ fact }, node) => bench.solver.check(and(outcome, fact, contextAt(setting, goal, node))) === "sat",
    ),
  );
}

/** Takes the cases of a test that no remaining step changes. */
export const casesOfConstant: Tactic = (goal, context) => {
  const isConstant = (test: Formula) => goal.edges.every((edge) => after(edge, test) === test);
  const test = testsOf(goal, goal.edges).find((one) => isConstant(one) && isUndecided(goal, context, one));
  return test && [splitOn(goal, test)];
};

/** Tells the outcomes of a changing test apart, if these tactics then finish the proof. */
export function casesOfChanging(tactics: readonly Tactic[]): Tactic {
  return (goal, context) => {
    for (const test of testsOf(goal, goal.edges).filter((one) => isUndecided(goal, context, one))) {
      const proof = close(goal, [splitOn(goal, test)], context, tactics);
      if (proof) return proof;
    }
    return undefined;
  };
}
