// Proofs by clauses, for programs whose argument speaks of cells and identities.

import {
  acceptingComponents,
  endingOf,
  type Goal,
  initialGoals,
  type Preparation,
  type PruningProof,
  programSystem,
  type Rule,
  Setting,
  safetyQueries,
} from "@proofspace/certificate";
import { at, Random, Rejection, type Solver } from "@proofspace/logic";
import { type Engine, giveWay, stopped, TASK_LOST, type Task } from "@proofspace/pool";
import { isSafety, type Question } from "@proofspace/program";
import { findCoarsening } from "../coarsen.ts";
import { findSplits } from "../invariants/splits.ts";
import { ATTEMPTS } from "./budgets.ts";
import { FatePlanner } from "./fates.ts";
import { ghostsFor } from "./ghosts.ts";
import { Learner } from "./learner.ts";
import { Level } from "./level.ts";
import { Machine } from "./machine.ts";
import { Outline } from "./outline.ts";
import { firstStates, pick } from "./runs.ts";
import { vocabularyOf } from "./vocabulary.ts";

interface Order {
  readonly question: Question;
  readonly richness: number;
  readonly arity: number;
  readonly work: number;
}

/** A proof, or where the argument stopped. */
function proveByClauses({ question, richness, arity, work }: Order, solver: Solver): PruningProof | string {
  const coarsening = findCoarsening(question, false, solver);
  const preparation: Preparation = {
    tracking: isSafety(question.property) ? "none" : "witnesses",
    ...coarsening,
    splits: findSplits(question, coarsening, false),
    invariants: [],
  };
  const setting = new Setting(question, preparation);
  const outline = new Outline(setting);
  const found = ghostsFor(outline, richness);
  const { ghosts } = found;
  const system = programSystem(setting, ghosts);
  const tools = { machine: new Machine(), solver, random: new Random(work), arity };
  const starts = firstStates(tools.machine, system, solver, tools.random);
  if (starts.length === 0) return "no first state with a few threads was found";
  const base = new Level(tools, system, vocabularyOf(outline, found, richness), () => pick(tools.random, starts));
  base.sample();
  const learner = new Learner();
  const rules: Rule[] = [];
  const goals: Goal[] = initialGoals(setting);
  if (isSafety(question.property)) {
    const duties = safetyQueries(setting, system).map((query) => ({ level: base, query }));
    if (!learner.prove(duties)) return "no clauses about two threads imply the property";
    const supports = learner.supportsOf(duties, [learner.provedAt(base)]);
    rules.push(...goals.map((): Rule => ({ rule: "safe", supports })));
  }
  for (const goal of isSafety(question.property) ? [] : goals) {
    const { length } = acceptingComponents(goal);
    if (length === 0) rules.push({ rule: "components" });
    // Each rule takes away its component, so the next is always the first.
    for (let component = 0; component < length; component++) {
      const ending = endingOf(setting, goal, [component]);
      const planner = new FatePlanner(ending, ghosts, base, learner);
      if (!planner.close()) {
        const lines = planner.fates
          .flatMap(({ owes }) => owes.at(-1) ?? [])
          .map((arc) => at(question.program.steps, at(setting.graph.arcs, arc).step).position.line);
        return `no clauses bound how often the threads repeat line ${[...new Set(lines)].sort((a, b) => a - b).join(", ")}`;
      }
      rules.push({ rule: "fates", components: [0], steps: planner.steps });
    }
  }
  return { kind: "pruning", ...preparation, clauses: { ghosts, clauses: learner.clausesOf(base) }, rules };
}

export const clausesTask: Task<Order, PruningProof | string | undefined> = {
  name: "learn clauses",
  run(order, { solver }) {
    try {
      return solver.within(order.work, () => proveByClauses(order, solver));
    } catch (error) {
      if (error instanceof Rejection) return error.message;
      throw error;
    }
  },
};

export const clauseLearning: Engine = async (search) => {
  const { program } = search.question;
  const hasCells = program.threads === "any" && program.variables.some(({ array }) => array);
  let ending = TASK_LOST;
  const exhausted = new Set<string>();
  for (const attempt of ATTEMPTS) {
    if (exhausted.has(`${attempt.richness} ${attempt.arity}`)) continue;
    await giveWay(search, hasCells ? attempt.cells : attempt.others);
    const found = await search.run(clausesTask, { question: search.question, ...attempt });
    if (typeof found === "object") return { kind: "evidence", evidence: found };
    ending =
      found === undefined ? stopped("budget", "the search for clauses did not end") : stopped("exhausted", found);
    if (found !== undefined) exhausted.add(`${attempt.richness} ${attempt.arity}`);
  }
  return ending;
};
