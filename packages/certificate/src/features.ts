import { type Feature, featuresOf, type Question } from "@proofspace/program";
import type { Evidence } from "./checker.ts";

/** The features for which the side conditions of each kind of evidence are checked. */
const SOUND_FOR: Readonly<Record<Evidence["kind"], readonly Feature[]>> = {
  pruning: [],

  lassos: [],

  counterexample: ["identities", "kinds", "arrays", "state conditions", "invariants", "bounds"],
};

/** A feature of the question that this kind of evidence cannot speak of, if there is one. */
export function unsupportedFeature(question: Question, kind: Evidence["kind"]): Feature | undefined {
  return featuresOf(question).find((feature) => !SOUND_FOR[kind].includes(feature));
}
