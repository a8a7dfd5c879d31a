import { at, demand, memo } from "@proofspace/logic";
import { type Assignment, assign, type Positive, partsOf } from "./positive.ts";

/** A formula, said of particular threads. */
export interface Claim {
  readonly formula: Positive;
  readonly assignment: Assignment;
}

/** There are distinct threads 1 to `named`, and perhaps others, of which all the claims hold. */
export interface Case {
  readonly named: number;
  readonly claims: readonly Claim[];
}

/**
 * Splits a case until no `exists` stands outside a `forall`. A witness is a named thread, or gets the next name.
 * Throws a `Rejection` if that takes more than `most` steps.
 */
export function casesOf(whole: Case, most = Number.POSITIVE_INFINITY): Generator<Case> {
  let steps = 0;
  const known = new Map<Positive, boolean>();
  const needsWitness = (formula: Positive): boolean =>
    memo(
      known,
      formula,
      () => formula.kind === "exists" || (formula.kind !== "forall" && partsOf(formula).some(needsWitness)),
    );

  function* split([first, ...rest]: readonly Claim[], done: readonly Claim[], named: number): Generator<Case> {
    demand(++steps <= most, "the emptiness certificate has too many cases to check");
    if (!first) return yield { named, claims: done };
    const { formula, assignment } = first;
    const parts = partsOf(formula).map((part) => ({ formula: part, assignment }));
    if ("left" in formula) {
      const equal = at(assignment, formula.left) === at(assignment, formula.right);
      if (equal === (formula.kind === "same")) yield* split(rest, done, named);
    } else if (!needsWitness(formula)) yield* split(rest, [...done, first], named);
    else if (formula.kind === "and") yield* split([...parts, ...rest], done, named);
    else if (formula.kind === "exists") {
      for (let thread = 1; thread <= named + 1; thread++) {
        const body = { formula: formula.body, assignment: assign(assignment, formula.variable, thread) };
        yield* split([body, ...rest], done, Math.max(named, thread));
      }
    } else for (const part of parts) yield* split([part, ...rest], done, named);
  }

  return split(whole.claims, [], whole.named);
}
