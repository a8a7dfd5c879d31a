import {
  abs,
  all,
  coefficientOf,
  conjuncts,
  disjuncts,
  type Formula,
  isComparison,
  scale,
  simplify,
  subtract,
  type Term,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { choiceName, isChoice, readsOf, rewrite, type Transition } from "@proofspace/program";

/** `name` as a term over the rest, if the formula is an equation that gives it so. */
function definitionOf(formula: Formula, name: string): Term | undefined {
  if (formula.kind !== "==") return undefined;
  const coefficient = coefficientOf(formula.term, name);
  if (abs(coefficient) !== 1n) return undefined;
  const value = subtract(variable(name), scale(coefficient, formula.term));
  return termVariables(value).has(name) ? undefined : value;
}

function withoutDefinedChoices(transition: Transition): Transition {
  for (const part of conjuncts(transition.guard)) {
    if (part.kind !== "==") continue;
    for (const { key } of part.term.summands) {
      const value = isChoice(key) && definitionOf(part, key);
      if (value) return withoutDefinedChoices(rewrite(transition, (name) => (name === key ? value : undefined)));
    }
  }
  return transition;
}

/** Drops each test that a choice of its own can always pass, as in `if (nondet())`. */
export function withoutFreeTests(transition: Transition): Transition {
  const parts = conjuncts(transition.guard);
  const uses = new Map<string, number>();
  const reads = [
    ...parts.map((part) => variablesOf(part)),
    ...[...transition.updates.values()].map((value) => termVariables(value)),
  ];
  for (const names of reads) for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  const isFree = (test: Formula) =>
    isComparison(test) &&
    test.term.summands.every(({ operation }) => !operation) &&
    test.term.summands.some(
      ({ key, coefficient }) => isChoice(key) && uses.get(key) === 1 && (test.kind !== "==" || abs(coefficient) === 1n),
    );
  return { ...transition, guard: all(parts.filter((part) => !disjuncts(part).some(isFree))) };
}

/**
 * The same relation between the states of `variables`, with as few choices as is easy.
 * Every other name that it reads becomes a choice, and updates of other names are dropped.
 */
export function tidy({ guard, updates }: Transition, variables: ReadonlySet<string>): Transition {
  const numbered = (transition: Transition) => {
    const free = [...readsOf(transition)].filter((name) => !variables.has(name));
    const names = new Map(free.map((name, index) => [name, variable(choiceName(index))]));
    return free.length === 0
      ? { ...transition, choices: 0 }
      : { ...rewrite(transition, (name) => names.get(name)), choices: free.length };
  };
  const own = numbered({ guard, updates: new Map([...updates].filter(([name]) => variables.has(name))), choices: 0 });
  const fewer = own.choices === 0 ? own : numbered(withoutFreeTests(withoutDefinedChoices(own)));
  return { ...fewer, guard: simplify(fewer.guard) };
}
