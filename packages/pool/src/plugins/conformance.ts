import type { Finding, RankingProblem } from "@proofspace/ranking";
import type { Task } from "../search.ts";
import { sampleProblems } from "./samples.ts";
import { flawOf } from "./verify.ts";

const HIGHEST_EFFORT = 3;
const BUDGET = 500_000;

interface Trial {
  readonly plugin: string;
  readonly finding: Finding;
  readonly flaw?: string;
}

/** Asks every plug-in about a problem. One that throws or hangs is told of by the pool. */
export const conformanceTask: Task<RankingProblem, Trial[]> = {
  name: "conformance",
  run: (problem, { solver, plugins }) =>
    (["termination", "nontermination"] as const)
      .flatMap((proves) => [...plugins.ask(problem, { proves, effort: HIGHEST_EFFORT, budget: BUDGET })])
      .map((trial) => ({ ...trial, flaw: flawOf(trial.finding, problem, solver) })),
};

export interface Examiner {
  run(task: typeof conformanceTask, problem: RankingProblem): Promise<Trial[] | undefined>;
  /** The kit has come to the problem of this name. */
  begin(problem: string): void;
  found(plugin: string): void;
  faulted(plugin: string, cause: string): void;
}

/** A finding has been rebuilt, so equal ones have their fields in the same order. */
function textOf(trial: Trial | undefined): string {
  return JSON.stringify(trial, (_, value) =>
    typeof value === "bigint" ? `${value}` : value instanceof Map ? [...value] : value,
  );
}

/** Puts each problem of the kit to the plug-ins twice: what they find must be true, and the same both times. */
export async function examine(examiner: Examiner): Promise<void> {
  for (const [name, problem] of sampleProblems()) {
    examiner.begin(name);
    const [first, second] = [
      await examiner.run(conformanceTask, problem),
      await examiner.run(conformanceTask, problem),
    ];
    if (!first || !second) throw new Error(`the conformance kit lost its task on ${name}`);
    for (const plugin of new Set([...first, ...second].map((trial) => trial.plugin))) {
      const [one, other] = [first, second].map((trials) => trials.find((trial) => trial.plugin === plugin));
      if (one?.flaw) examiner.faulted(plugin, one.flaw);
      else if (textOf(one) !== textOf(other)) examiner.faulted(plugin, "it gave two different results");
      else examiner.found(plugin);
    }
  }
}
