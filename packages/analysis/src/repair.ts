import {
  abs,
  conjuncts,
  disjuncts,
  euclideanQuotient,
  evaluate,
  evaluateTerm,
  type Formula,
  isComparison,
  type Random,
} from "@proofspace/logic";

/** A small number, as programs mostly test for those, and now and then a larger one. */
export function someValue(random: Random): bigint {
  const spread = [1, 1, 3, 3, 12, 12, 120][random.below(7)] ?? 0;
  return BigInt(random.below(2 * spread + 2) - spread);
}

/** Moves one free unknown just far enough to satisfy a false comparison of the formula. */
function mend(
  formula: Formula,
  values: Map<string, bigint>,
  isFree: (name: string) => boolean,
  random: Random,
): boolean {
  if (!isComparison(formula)) {
    const parts =
      formula.kind === "and" ? conjuncts(formula).filter((part) => !evaluate(part, values)) : disjuncts(formula);
    const first = random.below(parts.length || 1);
    return [...parts.slice(first), ...parts.slice(0, first)].some(
      (part) => part !== formula && mend(part, values, isFree, random),
    );
  }
  const free = formula.term.summands.filter(({ key, operation }) => !operation && isFree(key));
  const summand = free[random.below(free.length || 1)];
  if (!summand) return false;
  const { key, coefficient } = summand;
  const steps = formula.kind === "!=" ? 1n : -euclideanQuotient(evaluateTerm(formula.term, values), abs(coefficient));
  values.set(key, (values.get(key) ?? 0n) + (coefficient > 0n ? steps : -steps));
  return true;
}

/** Tries to satisfy a formula by changing the values of the free unknowns in place. It is quick, and often enough. */
export function repair(
  formula: Formula,
  values: Map<string, bigint>,
  free: readonly string[],
  random: Random,
): boolean {
  const isFree = (name: string) => free.includes(name);
  for (let tries = 2 * free.length + 1; !evaluate(formula, values); tries--) {
    if (tries === 0 || !mend(formula, values, isFree, random)) return false;
  }
  return true;
}
