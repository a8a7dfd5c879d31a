import type { LassoProof } from "@proofspace/certificate";
import type { Term } from "@proofspace/logic";
import type { Outcome, Search } from "@proofspace/pool";
import type { Lasso } from "@proofspace/program";
import { algorithmOne, describeLasso } from "../algorithm/loop.ts";
import { GrowingBasis, type Lesson } from "./basis.ts";
import { probeInclusion } from "./probes.ts";
import { lassoTask } from "./prove.ts";

/** Algorithm 1 for every thread count. `onRank` is told each rank that it learns, over locals indexed by thread. */
export async function lassoRule(search: Search, onRank?: (rank: Term) => void): Promise<Outcome> {
  const { question } = search;
  const basis = new GrowingBasis(question.program);
  const lessons: Lesson[] = [];
  const ending = await algorithmOne<Lasso, Lesson, LassoProof>(search, {
    sample: (variety) => probeInclusion(search, basis.draft, variety),
    prove: (lasso, effort) => search.run(lassoTask, { question, lasso, lessons: [...lessons], effort }),
    learn(lesson) {
      if (!basis.learn(lesson)) return false;
      lessons.push(lesson);
      for (const { rank } of lesson.ranks) onRank?.(rank);
      return true;
    },
    size: () => basis.size,
    keyOf: (lasso) => JSON.stringify(lasso),
    describe: (lasso) => describeLasso(question.program, lasso),
  });
  if (ending.kind === "unknown") return ending;
  return { kind: "evidence", evidence: ending.kind === "covered" ? ending.proof : ending.counterexample };
}
