import { applyRule, type Goal, type Refine, type Rule } from "@proofspace/certificate";
import {
  all,
  at,
  conjuncts,
  type Formula,
  formulaKey,
  isFalse,
  type Obligation,
  Rejection,
  simplify,
  uniqueBy,
} from "@proofspace/logic";
import { TRIMMING_WORK } from "./budgets.ts";
import type { Context } from "./tactic.ts";

/** The obligations of the goal's proof, which begins at the rule `first`. */
function* obligationsFrom(
  goal: Goal,
  rules: readonly Rule[],
  first: number,
  { setting, bench }: Context,
): Generator<Obligation> {
  const open = [goal];
  for (let index = first; open.length > 0; index++) {
    const current = open.pop() as Goal;
    bench.solver.charge(10 * current.edges.length);
    const { obligations, goals } = applyRule(setting, current, at(rules, index));
    yield* obligations;
    open.push(...goals.toReversed());
  }
}

function without(rule: Refine, dropped: readonly Formula[]): Refine {
  const keys = new Set(dropped.map(formulaKey));
  const copies = rule.copies.map((copy) => ({
    ...copy,
    fact: all(conjuncts(copy.fact).filter((part) => !keys.has(formulaKey(part)))),
  }));
  return { ...rule, copies };
}

/** Drops from the refinement at `index` the facts that the goal's proof can do without: half of them at a time, then fewer. */
function trimRefinement(goal: Goal, rules: Rule[], index: number, context: Context): void {
  const { farkas } = context.bench.plugins;
  const proved = new Set(
    [...obligationsFrom(goal, rules, index, context)].map(({ refutation }) => formulaKey(refutation)),
  );
  const holds = ({ refutation }: Obligation) =>
    proved.has(formulaKey(refutation)) || isFalse(simplify(refutation)) || farkas.cubes(refutation).length === 0;
  const isProof = (shorter: readonly Rule[]) => {
    try {
      for (const obligation of obligationsFrom(goal, shorter, index, context)) if (!holds(obligation)) return false;
      return true;
    } catch (error) {
      // With fewer facts a later rule may keep an edge that it dropped, and the rules after it then misfit.
      if (error instanceof Rejection || error instanceof RangeError) return false;
      throw error;
    }
  };
  const drop = (facts: readonly Formula[]) => {
    const shorter = without(rules[index] as Refine, facts);
    if (isProof(rules.with(index, shorter))) rules[index] = shorter;
    else if (facts.length > 1)
      for (const half of [facts.slice(0, facts.length >> 1), facts.slice(facts.length >> 1)]) drop(half);
  };
  const facts = uniqueBy(
    (rules[index] as Refine).copies.flatMap(({ fact }) => conjuncts(fact)),
    formulaKey,
  );
  if (facts.length > 0) drop(facts.sort((a, b) => formulaKey(b).length - formulaKey(a).length));
}

/** The same proof of the goal with fewer facts, which is quicker to read and to check. */
export function trim(goal: Goal, proof: readonly Rule[], context: Context): Rule[] {
  const rules = [...proof];
  const last = rules.findLastIndex(({ rule }) => rule === "refine");
  context.bench.solver.within(TRIMMING_WORK, () => {
    const open = [goal];
    for (let index = 0; index <= last; index++) {
      const current = open.pop() as Goal;
      context.bench.solver.charge(10 * current.edges.length);
      if (at(rules, index).rule === "refine") trimRefinement(current, rules, index, context);
      open.push(...applyRule(context.setting, current, at(rules, index)).goals.toReversed());
    }
  });
  return rules;
}
