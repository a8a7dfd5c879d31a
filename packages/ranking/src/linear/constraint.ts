import { all, type Formula, isConstant, some, type Term, termKey, truth } from "@proofspace/logic";

/** A condition on rational unknowns. It has the shape of a formula, but is never rounded to the integers or negated. */
export type Constraint = Formula & { readonly brand: "constraint" };

function compared(kind: ">=" | "==", term: Term): Constraint {
  const holds = term.constant === 0n || (kind === ">=" && term.constant > 0n);
  return (isConstant(term) ? truth(holds) : { kind, term, key: termKey(term) + kind }) as Constraint;
}

/** Of a linear term over unknowns. */
export const nonNegative = (term: Term): Constraint => compared(">=", term);
export const vanishes = (term: Term): Constraint => compared("==", term);

export const allOf = (parts: readonly Constraint[]): Constraint => all(parts) as Constraint;
export const anyOf = (parts: readonly Constraint[]): Constraint => some(parts) as Constraint;
