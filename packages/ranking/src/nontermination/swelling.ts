import { comparisonsOf, factorOf, type Term, termKey, termVariables } from "@proofspace/logic";
import type { Transition } from "@proofspace/program";
import { MAX_DEGREE, MAX_FACTOR_LENGTH } from "../budgets.ts";

type Values = Transition["updates"];

/** The degree of a term, once each variable is replaced by its value. */
function degreeOf({ summands }: Term, values: Values = new Map()): number {
  const degrees = summands.map(({ key, operation }) => {
    if (operation) return operation.operands.reduce((degree, operand) => degree + degreeOf(operand, values), 0);
    const value = values.get(key);
    return value ? degreeOf(value) : 1;
  });
  return Math.max(0, ...degrees);
}

/** Whether the values make the term's products or quotients too large. Repeated substitution grows them exponentially. */
function swellsTerm(values: Values, { summands }: Term): boolean {
  return summands
    .filter(({ operation }) => operation)
    .map(factorOf)
    .some((factor) => {
      const operands = [...termVariables(factor)].flatMap((name) => values.get(name) ?? []);
      const long = operands.some((value) => termKey(value).length > MAX_FACTOR_LENGTH);
      return long || degreeOf(factor, values) > Math.max(MAX_DEGREE, degreeOf(factor));
    });
}

/** Whether `second` would swell if it were composed after `first`. */
export function swells(first: Pick<Transition, "updates">, second: Transition): boolean {
  const terms = [...comparisonsOf(second.guard).map(({ term }) => term), ...second.updates.values()];
  return terms.some((term) => swellsTerm(first.updates, term));
}
