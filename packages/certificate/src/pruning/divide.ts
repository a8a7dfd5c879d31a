import { and, at, demand, type Formula, not, type Obligation, simplify, some, variablesOf } from "@proofspace/logic";
import { readsOf } from "@proofspace/program";
import { demandVocabulary, describeEdge, type Goal, MAX_EDGES, premise, type Reduction } from "./goal.ts";
import type { Setting } from "./setting.ts";

/** An edge, and conditions of which one holds whenever it is taken. There are none if it is impossible. */
export interface Division {
  readonly edge: number;
  readonly cases: readonly Formula[];
}

/** Replaces some edges by one for each case, so that a rank can rule out one case at a time. */
export interface Divide {
  readonly rule: "divide";
  readonly edges: readonly Division[];
}

/** The cases cover the edge, so a run that takes it takes one of its parts. They read nothing that it does not. */
export function divide(setting: Setting, goal: Goal, { edges: divisions }: Divide): Reduction {
  const parts = goal.edges.map((edge) => [edge]);
  const obligations = divisions.map(({ edge: index, cases }): Obligation => {
    const edge = at(goal.edges, index);
    demandVocabulary(readsOf(edge, new Set(goal.variables)), variablesOf(some(cases)), "a case of an edge");
    parts[index] = cases.map((when) => ({ ...edge, guard: simplify(and(edge.guard, when)) }));
    return {
      says: `${describeEdge(setting, edge)} ${cases.length === 0 ? "is impossible" : "is covered by its cases"}`,
      refutation: and(premise(setting, goal, edge), not(some(cases))),
    };
  });
  const edges = parts.flat();
  demand(edges.length <= MAX_EDGES, "dividing makes too many edges");
  return { obligations, goals: [{ ...goal, edges }] };
}
