import {
  add,
  type Comparison,
  eq,
  evaluate,
  evaluateTerm,
  type Formula,
  formulaKey,
  gcd,
  ge,
  isConstant,
  negate,
  not,
  remainder,
  subtract,
  type Term,
  termVariables,
  uniqueBy,
  type Valuation,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { MAX_PAIRED_VARIABLES } from "./budgets.ts";

/** Lower bounds of a term in the states: the tightest, and the signs. */
function boundsOf(term: Term, states: readonly Valuation[]): Formula[] {
  const [least = 0n] = states.map((state) => evaluateTerm(term, state)).sort((a, b) => Number(a - b));
  return [0n, 1n, least].map((bound) => ge(term, bound));
}

function congruenceOf(term: Term, states: readonly Valuation[]): Formula[] {
  const [first = 0n, ...others] = states.map((state) => evaluateTerm(term, state));
  const modulus = others.reduce((common, value) => gcd(common, value - first), 0n);
  return modulus > 1n && modulus <= 16n ? [eq(remainder(term, modulus), remainder(first, modulus))] : [];
}

/** Facts over these variables that are true of all the states, of which there are some. The plainest come first. */
export function guessFacts(
  names: ReadonlySet<string>,
  tests: readonly Comparison[],
  states: readonly Valuation[],
): Formula[] {
  const own = tests.filter(({ term }) => [...termVariables(term)].every((name) => names.has(name)));
  const single = [...names].map(variable);
  const paired = single.length <= MAX_PAIRED_VARIABLES ? single : [];
  const pairs = paired.flatMap((a, index) => paired.slice(0, index).flatMap((b) => [subtract(a, b), add(a, b)]));
  const terms = [...single, ...own.map(({ term }) => term), ...pairs].filter((term) => !isConstant(term));
  const guesses = [
    ...own.flatMap((test) => [test, not(test)]),
    ...terms.flatMap((term) => [...boundsOf(term, states), ...boundsOf(negate(term), states)]),
    ...single.flatMap((term) => congruenceOf(term, states)),
  ];
  return uniqueBy(guesses, formulaKey).filter(
    (guess) => variablesOf(guess).size > 0 && states.every((state) => evaluate(guess, state)),
  );
}
