import type { Counterexample } from "@proofspace/certificate";
import { Random, range } from "@proofspace/logic";
import { type Engine, stopped, type Task } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import {
  FIRST_ROUND_WORK,
  LARGE_LOOP,
  MAX_ROUND_WORK,
  MIN_RUN_LENGTH,
  RESUMED_WORK,
  ROUND_EFFORTS,
  ROUNDS_ALONE,
  ROUNDS_AMONG_OTHERS,
} from "../budgets.ts";
import { focused, pathGraph } from "./graph.ts";
import type { Edge } from "./path.ts";
import { Prober } from "./probe.ts";
import { Refuter } from "./refuter.ts";
import { Walker } from "./walk.ts";

/** Calls `attempt` with 0, 1, 2 … until it finds something. Only the solver's budget ends it otherwise. */
function persist<T>(attempt: (index: number) => T | undefined): T {
  for (let index = 0; ; index++) {
    const found = attempt(index);
    if (found) return found;
  }
}

/** One round of the search. Each has a seed of its own, and more work and longer runs than the one before. */
export const endlessRunTask: Task<{ question: Question; round: number }, Counterexample | "none" | "nowhere"> = {
  name: "endless run",
  run({ question, round }, bench) {
    const { solver } = bench;
    const budget = Math.min(MAX_ROUND_WORK, FIRST_ROUND_WORK * 2 ** round);
    const whole = pathGraph(question, solver);
    const graph = (round > 0 && solver.within(budget, () => focused(whole, bench.plugins.farkas))) || whole;
    const refuter = new Refuter(question, 1, bench, new Random(round));
    const start = refuter.start<Edge>();
    if (graph.edges.length === 0 || !start) return "nowhere";
    // A large graph has taken much work to prepare, and is given as much again.
    const work = budget + solver.work;
    const effort = ROUND_EFFORTS[round % ROUND_EFFORTS.length] ?? 0;
    const length = MIN_RUN_LENGTH + graph.edges.length;
    const prober = new Prober(graph, refuter, start, effort, length);
    const resumes = graph.recurring.size >= LARGE_LOOP && round % 2 === 1;
    const walker = new Walker(graph, refuter, effort, resumes ? (trace) => prober.resume(trace) : undefined);
    const probing = () => persist(() => prober.probe());
    const walking = () => persist((index) => walker.walk(length * (1 + (index % (2 + round)))));
    return solver.within(work / 2, probing) ?? solver.within(resumes ? RESUMED_WORK + work : work, walking) ?? "none";
  },
};

/** Looks for a run of one thread that never ends. */
export const endlessRuns: Engine = async (search) => {
  const { question } = search;
  for (const round of range(question.program.threads === 1 ? ROUNDS_ALONE : ROUNDS_AMONG_OTHERS)) {
    const found = await search.run(endlessRunTask, { question, round });
    if (typeof found === "object") return { kind: "evidence", evidence: found };
    if (found === "nowhere") break;
  }
  return stopped("budget", "no endless run of one thread was found");
};
