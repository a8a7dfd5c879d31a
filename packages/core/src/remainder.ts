import { type Rule, remainderOf, Setting, unsupportedFeature } from "@proofspace/certificate";
import type { Term } from "@proofspace/logic";
import type { Outcome, Search } from "@proofspace/pool";
import { holesOf, type Unfinished } from "@proofspace/pruning";
import { closeSketch } from "./buchi/engine.ts";
import { lassoRule } from "./lassos/engine.ts";

/** The paper's rule for every thread count takes the steps that are left, with the invariants as facts. */
async function byLassos(
  search: Search,
  { preparation, sketch }: Unfinished,
  onRank: (rank: Term) => void,
): Promise<Outcome> {
  const goals = holesOf(sketch).map(({ goal }) => goal);
  const question = remainderOf(new Setting(search.question, preparation), goals);
  const outcome = await lassoRule({ ...search, question }, onRank);
  // The remainder's steps do what the program's do, so a run that violates it violates the property.
  if (outcome.kind === "unknown" || outcome.evidence.kind !== "lassos") return outcome;
  const rules = sketch.map((step): Rule => (step.rule === "hole" ? { rule: "leave" } : step));
  return { kind: "evidence", evidence: { kind: "pruning", ...preparation, rules, remainder: outcome.evidence } };
}

/** Algorithm 1 on what pruning has left, if there is something to try. `onRank` is told the ranks that it finds. */
export function finish(
  search: Search,
  unfinished: Unfinished | undefined,
  onRank: (rank: Term) => void,
): Promise<Outcome> | undefined {
  if (search.question.program.threads === "any" && unsupportedFeature(search.question, "lassos")) return undefined;
  if (search.question.program.threads === "any")
    return unfinished ? byLassos(search, unfinished, onRank) : lassoRule(search, onRank);
  return unfinished && closeSketch(search, unfinished.preparation, unfinished.sketch, { onRank });
}
