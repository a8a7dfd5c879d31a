import { type Goal, type Preparation, type ThreadGraph, threadGraph } from "@proofspace/certificate";
import { at } from "@proofspace/logic";
import { type Outcome, type Search, stopped } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { pruneQuestion, pruningTask } from "./driver.ts";
import { recurringEdges } from "./problem.ts";
import { holesOf, type Unfinished } from "./tactic.ts";
import { TACTICS } from "./tactics.ts";

export const sequentialTask = pruningTask("prune one thread", TACTICS);

/** The most source lines that a report lists. */
const LISTED_LINES = 12;

/** Gives a text that says where runs may still go on for ever in some goals. */
export function describerOfGoals(question: Question, { splits }: Preparation): (goals: readonly Goal[]) => string {
  let graph: ThreadGraph | undefined;
  return (goals) => {
    graph ??= threadGraph(question, splits);
    const { arcs } = graph;
    const moves = goals.flatMap(recurringEdges).flatMap((edge) => edge.moves);
    const lines = [
      ...new Set(moves.map(({ arc }) => at(question.program.steps, at(arcs, arc).step).position.line)),
    ].sort((a, b) => a - b);
    if (lines.length === 0) return "no invariant was found that rules out a failing assertion";
    const more = lines.length > LISTED_LINES ? ` and ${lines.length - LISTED_LINES} more` : "";
    return `no rank was found for the steps on line${lines.length > 1 ? "s" : ""} ${lines.slice(0, LISTED_LINES).join(", ")}${more}`;
  };
}

/** Proves a property of a program that one thread runs. It needs no preparation: the tactics find the invariants. */
export async function pruneSequential(search: Search): Promise<Outcome & { readonly unfinished?: Unfinished }> {
  const preparation: Preparation = { tracking: "all", splits: [], invariants: [] };
  const left = describerOfGoals(search.question, preparation);
  search.report({ kind: "phase", phase: "pruning" });
  const pruned = await pruneQuestion(search, preparation, sequentialTask, {
    onRound: (open) => search.report({ kind: "left", topic: "pruning", text: left(open) }),
  });
  if (pruned.kind === "proved") return { kind: "evidence", evidence: pruned.proof };
  if (pruned.kind === "unknown") return pruned;
  const { sketch } = pruned;
  return {
    ...stopped("exhausted", left(holesOf(sketch).map(({ goal }) => goal))),
    unfinished: { preparation, sketch },
  };
}
