import type { Invariant } from "@proofspace/certificate";
import { isFalse } from "@proofspace/logic";
import type { Fact, ProofStep } from "../result.ts";
import type { Places } from "./places.ts";
import { fact, letterOf, step } from "./words.ts";

function whereOf(places: Places, sets: Invariant["at"]): string {
  const sequential = places.setting.question.program.threads === 1;
  const parts = sets.map((set, index) => {
    const who = sequential ? "" : `${letterOf(index + 1)} `;
    return places.isEverywhere(set) ? (sequential ? "" : `${who}anywhere`) : `${who}at ${places.show(set)}`;
  });
  return parts.join(", ");
}

export function factsOf(places: Places, invariants: readonly Invariant[]): Fact[] {
  const pen = places.pen(letterOf);
  return invariants
    .toSorted((a, b) => a.at.length - b.at.length)
    .map(({ at, fact: formula }) => {
      const lines = places.linesOf(at.filter((set) => !places.isEverywhere(set)).flat());
      return fact("invariant", isFalse(formula) ? "never" : pen.formula(formula), whereOf(places, at), lines);
    });
}

export function explainInvariants(places: Places, invariants: readonly Invariant[]): ProofStep[] {
  if (invariants.length === 0) return [];
  const facts = factsOf(places, invariants);
  const distinct = invariants.some(({ at }) => at.length > 1) ? ", of any distinct threads" : "";
  const counters = places.setting.counting ? " #(…) is the number of threads there." : "";
  return [step(`These invariants hold in every reachable state${distinct}.${counters}`, { facts })];
}
