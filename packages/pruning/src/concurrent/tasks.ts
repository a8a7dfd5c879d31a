import { type PruningProof, threadGraph } from "@proofspace/certificate";
import type { Task } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { INFERENCE_WORK, INVARIANT_TRIMMING_WORK } from "../budgets.ts";
import { pruningTask } from "../driver.ts";
import { type Inferred, inferInvariants } from "../invariants/infer.ts";
import type { Richness } from "../invariants/shapes.ts";
import { limited } from "../tactic.ts";
import { enumerateTask } from "./enumerate.ts";
import { explore, exploreCases } from "./settling.ts";
import { CONCURRENT_TACTICS } from "./tactics.ts";
import { trimInvariants } from "./trim.ts";

/** Three ways to prune, which differ in how closely they first follow the runs from their start. */
export const plainly = pruningTask("prune", CONCURRENT_TACTICS, [limited(20, explore(false))]);
export const withFacts = pruningTask("prune with facts of the stem", CONCURRENT_TACTICS, [limited(80, explore(true))]);
export const withCases = pruningTask("prune with cases of the stem", CONCURRENT_TACTICS, [limited(80, exploreCases)]);

/** With the kind of each place. */
export type Prepared = Inferred & { readonly places: readonly number[] };

export const prepareTask: Task<{ question: Question; richness: Richness }, Prepared | undefined> = {
  name: "find invariants",
  run({ question, richness }, { solver }) {
    const inferred = solver.within(INFERENCE_WORK[richness], () => inferInvariants(question, richness, solver));
    return (
      inferred && {
        ...inferred,
        places: threadGraph(question, inferred.splits, inferred).places.map(({ kind }) => kind),
      }
    );
  },
};

export const trimTask: Task<{ question: Question; proof: PruningProof }, PruningProof | undefined> = {
  name: "trim a proof",
  urgent: true,
  run: ({ question, proof }, { solver }) =>
    solver.within(INVARIANT_TRIMMING_WORK, () => trimInvariants(question, proof, solver)),
};

export const CONCURRENT_TASKS = [plainly, withFacts, withCases, prepareTask, trimTask, enumerateTask];
