import { setImmediate } from "node:timers/promises";
import { checkEvidence, type Evidence } from "@proofspace/certificate";
import { Solver } from "@proofspace/logic";
import { startZ3 } from "@proofspace/logic/node";
import type { Question } from "@proofspace/program";
import { BUILT_IN_PLUGINS, type Plugin, Portfolio } from "@proofspace/ranking";
import type { Pool } from "../../pool/src/pool.ts";
import type { Engine, Progress, Search, Strategy, Workbench } from "../../pool/src/search.ts";

export const z3 = await startZ3();

class Spent extends Error {}

export function withBench<T>(
  body: (bench: Workbench) => T,
  plugins: readonly Plugin[] = BUILT_IN_PLUGINS,
  queryWork?: number,
): T {
  const solver = new Solver(z3, queryWork);
  try {
    return body({ solver, plugins: new Portfolio(plugins, solver) });
  } finally {
    solver.close();
  }
}

/** A pool of one worker, which is this thread. It logs the names of the tasks that it runs. */
export function inlinePool(log: string[] = []): Pick<Pool, "run" | "jobs" | "defer"> {
  return {
    jobs: 1,
    defer: globalThis.setImmediate,
    async run(task, input, owner) {
      log.push(task.name);
      await setImmediate();
      const perform = (bench: Workbench) => {
        const output = structuredClone(task.run(structuredClone(input), bench));
        owner?.spent(bench.solver.work);
        return output;
      };
      return withBench(perform, BUILT_IN_PLUGINS, task.queryWork);
    },
  };
}

export interface InlineOptions {
  readonly strategy?: Strategy;
  /** No task starts once this much work is done. */
  readonly work?: number;
  readonly report?: (progress: Progress) => void;
}

export interface InlineResult {
  readonly answer: "YES" | "NO" | "MAYBE";
  readonly evidence?: Evidence;
  readonly reason?: string;
}

/** Runs one engine in this thread, with no pool and no clock. Throws if the checker rejects what it finds. */
export async function runInline(
  engine: Engine,
  question: Question,
  options: InlineOptions = {},
): Promise<InlineResult> {
  let left = options.work ?? 60_000_000;
  const search: Search = {
    question,
    strategy: options.strategy ?? "auto",
    report: options.report ?? (() => {}),
    async run(task, input) {
      if (left <= 0) throw new Spent();
      return withBench((bench) => {
        const output = structuredClone(task.run(structuredClone(input), bench));
        left -= bench.solver.work + 1000;
        return output;
      });
    },
  };
  try {
    const outcome = await engine(search);
    if (outcome.kind === "unknown") return { answer: "MAYBE", reason: outcome.reason.text };
    const judgement = withBench(({ solver }) => checkEvidence(question, outcome.evidence, solver));
    if (judgement.kind === "invalid") throw new Error(`the checker rejects the evidence: ${judgement.cause}`);
    if (judgement.kind === "undecided") return { answer: "MAYBE", reason: judgement.cause };
    return { answer: outcome.evidence.kind === "counterexample" ? "NO" : "YES", evidence: outcome.evidence };
  } catch (error) {
    if (error instanceof Spent) return { answer: "MAYBE", reason: "the work ran out" };
    throw error;
  }
}
