import { type Alphabet, type Buchi, coversAll, fallen, type Goal, oldName } from "@proofspace/certificate";
import { at, formulaKey, range, variablesOf } from "@proofspace/logic";
import type { Task } from "@proofspace/pool";
import { BUCHI_TRIMMING_WORK } from "../budgets.ts";

/** The rule with only these modules and predicates, and the triples that speak of no other. */
function restricted(rule: Buchi, letters: number, modules: readonly number[], wanted: readonly number[]): Buchi {
  const depthOf = (some: readonly number[]) =>
    Math.max(0, ...some.map((module) => at(rule.modules, module).phases.length));
  const lostGhosts = range(depthOf(range(rule.modules.length)))
    .slice(depthOf(modules))
    .map(oldName);
  const predicates = wanted.filter(
    (one) => !lostGhosts.some((ghost) => variablesOf(at(rule.predicates, one)).has(ghost)),
  );
  const numbers = new Map(predicates.map((predicate, index) => [predicate, index]));
  const triples = rule.triples.flatMap((triple) => {
    const [post = -1, ...pre] = [triple.post, ...triple.pre].map((predicate) => numbers.get(predicate) ?? -1);
    const module = modules.indexOf(triple.letter - letters);
    if (post < 0 || pre.includes(-1) || (triple.letter >= letters && module < 0)) return [];
    return [{ pre, letter: triple.letter < letters ? triple.letter : letters + module, post }];
  });
  return {
    ...rule,
    modules: rule.modules.filter((_, index) => modules.includes(index)),
    predicates: rule.predicates.filter((_, index) => numbers.has(index)),
    triples,
  };
}

/** Drops the modules and predicates that the rule can do without, the latest first, so that it is easier to read and check. */
export const trimRuleTask: Task<{ goal: Goal; alphabet: Alphabet; rule: Buchi }, Buchi> = {
  name: "trim a Büchi rule",
  run({ goal, alphabet, rule }, { solver }) {
    let [modules, predicates] = [range(rule.modules.length), range(rule.predicates.length)];
    const part = (someModules: readonly number[], somePredicates: readonly number[]) =>
      restricted(rule, alphabet.letters.length, someModules, somePredicates);
    const suffices = (smaller: Buchi) => coversAll(goal, alphabet, smaller, (work) => solver.charge(work));
    const without = (all: readonly number[], one: number) => all.filter((other) => other !== one);
    solver.within(BUCHI_TRIMMING_WORK, () => {
      for (const module of modules.toReversed()) {
        if (suffices(part(without(modules, module), predicates))) modules = without(modules, module);
      }
      const falls = new Set(part(modules, predicates).modules.flatMap(({ phases }) => fallen(phases).map(formulaKey)));
      for (const [predicate, formula] of [...rule.predicates.entries()].reverse()) {
        if (falls.has(formulaKey(formula))) continue;
        if (suffices(part(modules, without(predicates, predicate)))) predicates = without(predicates, predicate);
      }
    });
    return part(modules, predicates);
  },
};
