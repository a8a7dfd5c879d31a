import type { Counterexample } from "@proofspace/certificate";
import { Random, range } from "@proofspace/logic";
import type { Engine, Task } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { focused, pathGraph } from "./graph.ts";
import type { Edge } from "./path.ts";
import { Prober } from "./probe.ts";
import { Refuter } from "./refuter.ts";
import { Walker } from "./walk.ts";

const FIRST_WORK = 50_000;
const MOST_WORK = 600_000;
const MIN_LENGTH = 20;
/** What the plug-ins may spend, from round to round. Dear ones leave less work for the search itself. */
const EFFORTS = [0, 1, 1, 0, 2, 1];
const ROUNDS_ALONE = 64;
// With any number of threads, other engines look at one thread too, and this one is only for what they cannot do.
const ROUNDS_AMONG_OTHERS = 2;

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
    const budget = Math.min(MOST_WORK, FIRST_WORK * 2 ** round);
    const whole = pathGraph(question, solver);
    const graph = (round > 0 && solver.within(budget, () => focused(whole, bench.plugins.farkas))) || whole;
    const refuter = new Refuter(question, 1, bench, new Random(round));
    const start = refuter.start<Edge>();
    if (graph.edges.length === 0 || !start) return "nowhere";
    // A large graph has taken much work to prepare, and is given as much again.
    const work = budget + solver.work;
    const effort = EFFORTS[round % EFFORTS.length] ?? 0;
    const length = MIN_LENGTH + graph.edges.length;
    const [prober, walker] = [new Prober(graph, refuter, start, effort, length), new Walker(graph, refuter, effort)];
    const probing = () => persist(() => prober.probe());
    const walking = () => persist((index) => walker.walk(length * (1 + (index % (2 + round)))));
    return solver.within(work / 2, probing) ?? solver.within(work, walking) ?? "none";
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
  return { kind: "unknown", reason: "no endless run of one thread was found" };
};
