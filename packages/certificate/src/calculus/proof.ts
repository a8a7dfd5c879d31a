import { demand, type Obligation } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { clauseInvariantObligations } from "../clauses/rules.ts";
import { unsupportedFeature } from "../features.ts";
import { type LassoProof, lassoObligations } from "../lassos.ts";
import { coarseningObligations } from "../pruning/coarsening.ts";
import type { Goal, Reduction } from "../pruning/goal.ts";
import { inductionObligations } from "../pruning/induction.ts";
import { splitObligations } from "../pruning/places.ts";
import type { Preparation } from "../pruning/preparation.ts";
import { initialGoals } from "../pruning/product.ts";
import { remainderOf } from "../pruning/remainder.ts";
import { Setting } from "../pruning/setting.ts";
import { applyRule, type Rule } from "./rules.ts";

/** Rules out every violating run, step by step. */
export interface PruningProof extends Preparation {
  readonly kind: "pruning";
  /** The proof tree, each rule before the proofs of the goals that it leaves. */
  readonly rules: readonly Rule[];
  /** For the goals that the rules `leave`. */
  readonly remainder?: LassoProof;
}

export interface Application extends Reduction {
  readonly goal: Goal;
  readonly rule: Rule;
}

/** Applies the rules in order, each to the first open goal, and demands that none stays open. */
export function* applications(setting: Setting, rules: readonly Rule[]): Generator<Application> {
  const open = initialGoals(setting).reverse();
  for (const rule of rules) {
    const goal = open.pop();
    demand(goal !== undefined, "the proof goes on after its last goal");
    const reduction = applyRule(setting, goal, rule);
    yield { ...reduction, goal, rule };
    open.push(...reduction.goals.toReversed());
  }
  demand(open.length === 0, "the proof leaves runs that may violate the property");
}

export function* pruningObligations(question: Question, proof: PruningProof): Generator<Obligation> {
  yield* splitObligations(question.program, proof.splits);
  const setting = new Setting(question, proof);
  yield* coarseningObligations(question, proof);
  yield* inductionObligations(setting);
  yield* clauseInvariantObligations(setting);
  const left: Goal[] = [];
  let step = 0;
  for (const { goal, rule, obligations } of applications(setting, proof.rules)) {
    step++;
    if (rule.rule === "leave") left.push(goal);
    for (const { says, refutation } of obligations) yield { says: `step ${step} (${rule.rule}): ${says}`, refutation };
  }
  if (left.length === 0) return;
  demand(proof.remainder !== undefined, "the proof leaves runs to a remainder that it does not prove");
  const feature = unsupportedFeature(question, "lassos");
  demand(feature === undefined, `the lasso rule cannot speak of ${feature}`);
  demand(proof.tracking !== "none", "no run is followed that could be left");
  yield* lassoObligations(remainderOf(setting, left), proof.remainder);
}
