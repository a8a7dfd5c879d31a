import type { Goal, Preparation, Rule, Setting } from "@proofspace/certificate";
import type { Term } from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import { budgetAt } from "./budgets.ts";

export interface Context {
  readonly setting: Setting;
  readonly bench: Workbench;
  /** From 0 to `MAX_EFFORT`. */
  readonly effort: number;
  /** Ranks that were found for lassos, over the locals of threads 1, 2 … */
  readonly hints?: readonly Term[];
}

/** A goal that is still to be proved. It is `stuck` if every tactic has failed on it. */
export interface Hole {
  readonly rule: "hole";
  readonly goal: Goal;
  readonly stuck: boolean;
  /** How many tactics had failed on it when the search broke off. */
  readonly tried?: number;
}

/** A proof tree in preorder, with holes. */
export type Sketch = readonly (Rule | Hole)[];

/** How far pruning got. */
export interface Unfinished {
  readonly preparation: Preparation;
  readonly sketch: Sketch;
}

/**
 * Proposes the first steps of a goal's proof, whose obligations it has made sure of. It need not prove the goals
 * that they leave, but these must be simpler, or the search would not end. A hole skips a goal for now.
 */
export type Tactic = (goal: Goal, context: Context) => Sketch | undefined;

export function hole(goal: Goal, stuck = false): Hole {
  return { rule: "hole", goal, stuck };
}

export function holesOf(sketch: Sketch): Hole[] {
  return sketch.filter((step) => step.rule === "hole");
}

/** The rules of a sketch that has no hole. */
export function completed(sketch: Sketch): Rule[] | undefined {
  const rules = sketch.filter((step) => step.rule !== "hole");
  return rules.length === sketch.length ? rules : undefined;
}

/** The tactic, but only from this effort on. */
export function from(effort: number, tactic: Tactic): Tactic {
  return (goal, context) => (context.effort >= effort ? tactic(goal, context) : undefined);
}

/** The tactic, given up once it has spent this many budgets. */
export function limited(budgets: number, tactic: Tactic): Tactic {
  return (goal, context) =>
    context.bench.solver.within(budgets * budgetAt(context.effort), () => tactic(goal, context));
}
