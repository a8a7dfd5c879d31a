import { demand, type Obligation, Rejection, type Solver } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { type PruningProof, pruningObligations } from "./calculus/proof.ts";
import type { Counterexample } from "./counterexample.ts";
import { unsupportedFeature } from "./features.ts";
import { type LassoProof, lassoObligations } from "./lassos.ts";
import { counterexampleObligations } from "./runs/obligations.ts";

/** Why a property holds. */
export type Proof = PruningProof | LassoProof;

/** What a certificate offers for one property. */
export type Evidence = Proof | Counterexample;

export type Judgement =
  | { readonly kind: "valid"; readonly obligations: number }
  /** `undecided` means that the solver gave up on an obligation, which is never taken as a proof of it. */
  | { readonly kind: "invalid" | "undecided"; readonly cause: string };

/** All that the evidence rests on, derived from the question. Throws a `Rejection` on a broken side condition. */
export function obligationsOf(question: Question, evidence: Evidence): Iterable<Obligation> {
  const unsupported = unsupportedFeature(question, evidence.kind);
  demand(!unsupported, `evidence of the kind "${evidence.kind}" says nothing of a program with ${unsupported}`);
  switch (evidence.kind) {
    case "pruning":
      return pruningObligations(question, evidence);
    case "lassos":
      return lassoObligations(question, evidence);
    case "counterexample":
      return counterexampleObligations(question, evidence);
  }
}

/** The one judge of every answer. */
export function checkEvidence(question: Question, evidence: Evidence, solver: Solver): Judgement {
  let obligations = 0;
  try {
    for (const { says, refutation } of obligationsOf(question, evidence)) {
      const answer = solver.verify(refutation);
      if (answer === "sat") return { kind: "invalid", cause: `it is false that ${says}` };
      if (answer === "unknown") return { kind: "undecided", cause: `the solver cannot tell whether ${says}` };
      obligations++;
    }
  } catch (error) {
    // A `RangeError` is a number in the evidence that names nothing.
    if (error instanceof Rejection || error instanceof RangeError) return { kind: "invalid", cause: error.message };
    throw error;
  }
  return { kind: "valid", obligations };
}
