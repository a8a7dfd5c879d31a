import { type Feature, featuresOf, type Question } from "@proofspace/program";

type EvidenceKind = "pruning" | "lassos" | "counterexample";

/** The features for which the side conditions of each kind of evidence are checked. */
const SOUND_FOR: Readonly<Record<EvidenceKind, readonly Feature[]>> = {
  pruning: ["identities", "kinds", "arrays", "state conditions", "invariants", "bounds"],

  lassos: [],

  counterexample: ["identities", "kinds", "arrays", "state conditions", "invariants", "bounds"],
};

/** A feature of the question that this kind of evidence cannot speak of, if there is one. */
export function unsupportedFeature(question: Question, kind: EvidenceKind): Feature | undefined {
  return featuresOf(question).find((feature) => !SOUND_FOR[kind].includes(feature));
}
