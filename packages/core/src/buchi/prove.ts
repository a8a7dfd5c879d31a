import { tidy } from "@proofspace/analysis";
import { type Formula, TRUE, variable } from "@proofspace/logic";
import type { Task, Workbench } from "@proofspace/pool";
import { choiceName, compose, type Lasso, type Question, type Transition } from "@proofspace/program";
import { failingRun, refuteLasso } from "@proofspace/refute";
import { type Argument, argue, type LassoProgram } from "../algorithm/argument.ts";
import type { Refuted } from "../algorithm/loop.ts";
import { lassoWorkAt } from "../budgets.ts";
import { conserved } from "./conserved.ts";

export interface Proving {
  readonly question: Question;
  /** Its stem begins with the entry. */
  readonly lasso: LassoProgram;
  /** The goal's node after each step of the stem. */
  readonly nodes: readonly number[];
  /** The same lasso as steps of the program, if its stem starts where the program does. */
  readonly trace?: Lasso;
  readonly effort: number;
}

export interface Proved {
  readonly kind: "proved";
  readonly argument: Argument;
  /** Further predicates that may be of use. */
  readonly hints: readonly Formula[];
}

/** An entry that assigns every variable, so that what its guard defines becomes a value. */
function asAssignment(entry: Transition, variables: readonly string[]): Transition {
  const updates = new Map(variables.map((name, index) => [name, variable(choiceName(index))]));
  return tidy(compose({ guard: TRUE, updates, choices: variables.length }, entry), new Set(variables));
}

function refute(question: Question, trace: Lasso, bench: Workbench, effort: number) {
  if (question.property.kind === "assertions") return failingRun(question.program, trace, bench.solver);
  return refuteLasso(question, trace, bench, effort);
}

export const proveTask: Task<Proving, Proved | Refuted | undefined> = {
  name: "prove a goal's lasso",
  run({ question, lasso, nodes, trace, effort }, bench) {
    const { variables } = lasso;
    const tidied = (step: Transition) => tidy(step, new Set(variables));
    const stem = lasso.stem.map((step, index) => (index === 0 ? asAssignment(step, variables) : tidied(step)));
    const program = { ...lasso, stem, loop: lasso.loop.map(tidied) };
    return bench.solver.within(lassoWorkAt(effort), () => {
      const argument = argue(program, bench, effort);
      if (argument) {
        const hints = argument.kind === "infeasible" ? conserved(stem, nodes, variables) : [];
        return { kind: "proved", argument, hints };
      }
      const counterexample = trace && refute(question, trace, bench, effort);
      return counterexample && { kind: "refuted", counterexample };
    });
  },
};
