import type { LassoProof } from "@proofspace/certificate";
import { at, Rejection, type Solver } from "@proofspace/logic";
import { type Stopped, stopped, type Task } from "@proofspace/pool";
import { Indexer, type Lasso, type Question } from "@proofspace/program";
import { arityOf, type Basis } from "@proofspace/qpa";
import { findInclusion, type Precision, sampleLassos } from "@proofspace/qpa/search";
import { LASSO_CHOICE } from "../budgets.ts";
import type { Draft } from "./basis.ts";

export function completed({ program }: Question, draft: Draft, solver: Solver): Basis {
  const threads = Math.max(1, ...draft.assertions.map(arityOf));
  const holds = solver.consequences(new Indexer(program).initial(threads), draft.assertions);
  return { ...draft, initial: [...holds.keys()].filter((assertion) => at(holds, assertion)) };
}

interface Sample {
  readonly kind: "sample";
  readonly threads: number;
  /** The size of the batch. */
  readonly most: number;
  readonly budget: number;
}

interface Certify extends Precision {
  readonly kind: "certify";
  readonly budget: number;
}

/** One way to ask whether the basis covers every lasso. */
export type Probe = Sample | Certify;

export type Probed =
  | { readonly kind: "lassos"; readonly lassos: readonly Lasso[] }
  | { readonly kind: "covered"; readonly proof: LassoProof }
  /** The automaton of the property cannot be built. */
  | Stopped
  /** More work would change nothing, or it might. */
  | { readonly kind: "nothing" | "spent" };

/** Lassos that end with the same steps are likely to have the same proof, so a batch has one of each kind. */
function kindOf({ stem, loop }: Lasso): string {
  const steps = (loop.length > 0 ? loop : stem.slice(-1)).map(({ step }) => step);
  return String([...new Set(steps)].sort((a, b) => a - b));
}

function sample(question: Question, basis: Basis, { threads, most, budget }: Sample, solver: Solver): Probed {
  const batch = new Map<string, Lasso>();
  let seen = 0;
  const finished = solver.within(budget, () => {
    for (const lasso of sampleLassos(question, basis, threads, solver)) {
      if (!batch.has(kindOf(lasso))) batch.set(kindOf(lasso), lasso);
      if (batch.size === most || ++seen === LASSO_CHOICE * most) break;
    }
    return true;
  });
  return batch.size > 0 ? { kind: "lassos", lassos: [...batch.values()] } : { kind: finished ? "nothing" : "spent" };
}

function certify(question: Question, basis: Basis, probe: Certify, solver: Solver): Probed {
  const probed = solver.within(probe.budget, (): Probed => {
    const inclusion = findInclusion(question, basis, probe, solver);
    return inclusion ? { kind: "covered", proof: { kind: "lassos", ...inclusion } } : { kind: "nothing" };
  });
  return probed ?? { kind: "spent" };
}

export const inclusionTask: Task<{ question: Question; draft: Draft; probe: Probe }, Probed> = {
  name: "inclusion",
  run({ question, draft, probe }, { solver }) {
    const basis = completed(question, draft, solver);
    try {
      return probe.kind === "certify"
        ? certify(question, basis, probe, solver)
        : sample(question, basis, probe, solver);
    } catch (error) {
      if (error instanceof Rejection) return stopped("unsupported", error.message);
      throw error;
    }
  },
};
