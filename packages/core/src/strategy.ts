// What runs when, and who hands what to whom. Pruning gives a proof with holes, and Algorithm 1 fills them.

import { type Evidence, unsupportedFeature } from "@proofspace/certificate";
import type { Engine, Search } from "@proofspace/pool";
import { featuresOf } from "@proofspace/program";
import { clauseLearning, enumeration, FIRST_STAGES, LATER_STAGES, Pruner, pruneSequential } from "@proofspace/pruning";
import { endlessRuns, explicitSearch } from "@proofspace/refute";
import { buchiEngine, closeSketch } from "./buchi/engine.ts";
import { lassoRule } from "./lassos/engine.ts";
import { either } from "./race.ts";
import { finish } from "./remainder.ts";

/** The engines that work side by side on a question, in the order of their first turns. */
export function enginesFor({ question, strategy }: Pick<Search, "question" | "strategy">): Engine[] {
  const { program, property } = question;
  const isPlain = featuresOf(question).length === 0;
  const mayRunAlone =
    isPlain && property.kind === "termination" && (program.threads === 1 || program.threads === "any");
  // One thread's other properties may need what only several threads' engines find: its states, or congruences.
  const isSequential = program.threads === 1 && property.kind === "termination";
  const offering = (kind: Evidence["kind"], wanted: boolean, engine: Engine) =>
    wanted && !unsupportedFeature(question, kind) ? [engine] : [];
  return [
    ...offering("counterexample", !(mayRunAlone && program.threads === 1), explicitSearch),
    ...offering("counterexample", mayRunAlone, endlessRuns),
    ...offering("pruning", strategy === "auto" && program.threads !== "any" && !isSequential, enumeration),
    ...offering("pruning", strategy === "auto" && program.threads === 1, sequentialPruning),
    ...offering("pruning", strategy === "auto" && !isSequential, concurrentPruning),
    ...offering("pruning", strategy === "auto" && program.threads !== 1, clauseLearning),
    ...offering(
      "pruning",
      program.threads !== "any" && (strategy === "lassos" || (program.threads > 1 && isPlain)),
      buchiEngine,
    ),
    ...offering("lassos", program.threads === "any" && strategy === "lassos", lassoRule),
  ];
}

/** One thread: pruning, and then a brief turn of the Büchi rule on each goal that is left. */
export const sequentialPruning: Engine = async (search) => {
  const { unfinished, ...pruned } = await pruneSequential(search);
  const closed = unfinished && (await closeSketch(search, unfinished.preparation, unfinished.sketch, { brief: true }));
  return closed?.kind === "evidence" ? closed : pruned;
};

/**
 * Several threads: pruning goes first. What it leaves goes to the lasso loop, while pruning starts over with richer
 * invariants and with the ranks that the loop finds.
 */
export const concurrentPruning: Engine = async (search) => {
  const pruner = new Pruner(search);
  const first = await pruner.run(FIRST_STAGES);
  if (first.kind === "evidence") return first;
  const lassos = finish(search, pruner.unfinished, (rank) => pruner.hints.push(rank));
  if (!lassos) return pruner.run(LATER_STAGES);
  const outcome = await either(pruner.run(LATER_STAGES), lassos);
  if (outcome.kind === "evidence" || !pruner.hasNewHints) return outcome;
  // With more workers pruning may end before the ranks come, and that must not cost the answer.
  const again = await pruner.run(LATER_STAGES.slice(-1));
  return again.kind === "evidence" ? again : outcome;
};
