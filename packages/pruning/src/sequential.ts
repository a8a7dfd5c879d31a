import {
  acceptingComponents,
  type Goal,
  type Preparation,
  type ThreadGraph,
  threadGraph,
} from "@proofspace/certificate";
import { at, isTrue } from "@proofspace/logic";
import { type Outcome, type Search, stopped } from "@proofspace/pool";
import { cycles, type Question, type Step } from "@proofspace/program";
import { pruneQuestion, pruningTask } from "./driver.ts";
import { holesOf, type Unfinished } from "./tactic.ts";
import { TACTICS } from "./tactics.ts";

export const sequentialTask = pruningTask("prune one thread", TACTICS);

/** The most source lines that a report lists. */
const LISTED_LINES = 12;

function listLines(steps: readonly Step[]): string {
  const lines = [...new Set(steps.map(({ position }) => position.line))].sort((a, b) => a - b);
  const more = lines.length > LISTED_LINES ? ` and ${lines.length - LISTED_LINES} more` : "";
  return `line${lines.length > 1 ? "s" : ""} ${lines.slice(0, LISTED_LINES).join(", ")}${more}`;
}

/** Gives a text that says where runs may still go on for ever in some goals. It blames only steps that lie on a cycle. */
export function describerOfGoals(question: Question, preparation: Preparation): (goals: readonly Goal[]) => string {
  const { program, property } = question;
  let graph: ThreadGraph | undefined;
  return (goals) => {
    if (property.kind === "invariant") return "no invariant was found that implies the condition";
    if (property.of === "bounds") return "no invariant was found that keeps every index inside its array";
    if (property.kind === "assertions") return "no invariant was found that rules out a failing assertion";
    graph ??= threadGraph(question, preparation.splits, preparation);
    const { arcs, places } = graph;
    const steps = goals.flatMap(acceptingComponents).flatMap((edges) => {
      const taken = new Set(edges.flatMap(({ moves }) => moves.map(({ arc }) => at(arcs, arc))));
      return cycles(places.length, [...taken]).flatMap((cycle) => cycle.map(({ step }) => at(program.steps, step)));
    });
    const moving = steps.filter(({ kind }) => kind !== "idle");
    const waiting = steps.filter(({ kind, guard }) => kind === "idle" && !isTrue(guard));
    const parts = [
      ...(moving.length > 0 ? [`no rank was found for the steps on ${listLines(moving)}`] : []),
      ...(waiting.length > 0 ? [`no invariant was found that ends the wait on ${listLines(waiting)}`] : []),
    ];
    return (
      parts.join(", and ") || "no invariant was found that rules out a run that ends without satisfying the property"
    );
  };
}

/** Proves a property of a program that one thread runs. It needs no preparation: the tactics find the invariants. */
export async function pruneSequential(
  search: Search,
  maxEffort?: number,
): Promise<Outcome & { readonly unfinished?: Unfinished }> {
  const preparation: Preparation = { tracking: "all", splits: [], invariants: [] };
  const left = describerOfGoals(search.question, preparation);
  search.report({ kind: "phase", phase: "pruning" });
  const pruned = await pruneQuestion(search, preparation, sequentialTask, {
    maxEffort,
    eager: maxEffort !== undefined,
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
