// A fixed number of threads: enumerate the values of all variables but those that take too many, and prune what is left.
// Beyer and Löwe, "Explicit-state software model checking based on CEGAR and interpolation", 2013, without the CEGAR.
import { enumeratedGoals, type Preparation, Setting, StateGraph, statesOf } from "@proofspace/certificate";
import { Rejection, type Solver } from "@proofspace/logic";
import { type Engine, stopped, type Task } from "@proofspace/pool";
import { type Question, splitName } from "@proofspace/program";
import { ENUMERATIONS, MAX_LEFT_EDGES, WORK_PER_EVALUATION, WORK_PER_STEP } from "../budgets.ts";
import { findCoarsening } from "../coarsen.ts";
import { pruneQuestion } from "../driver.ts";
import { sequentialTask } from "../sequential.ts";

interface Enumerated {
  readonly preparation: Preparation;
  /** The edges of the goals that are left. */
  readonly edges: number;
  /** Whether no variable had to be left out. */
  readonly complete: boolean;
}

/** Unwinds an enumeration in which this variable has taken too many values. */
class Unbounded extends Error {}

function enumerate(question: Question, mostValues: number, solver: Solver): Enumerated {
  const base = { tracking: "all", splits: [], invariants: [], ...findCoarsening(question, false, solver) } as const;
  const names = question.program.variables.map(({ name }) => name).filter((name) => !base.forgotten?.includes(name));
  for (let enumerated = names; ; ) {
    const setting = new Setting(question, { ...base, enumerated });
    const states = statesOf(setting);
    let evaluations = 0;
    try {
      const graph = new StateGraph(states, (steps) => {
        solver.charge(WORK_PER_STEP * (1 + steps) + WORK_PER_EVALUATION * (states.evaluations - evaluations));
        if (states.evaluations === evaluations) return;
        evaluations = states.evaluations;
        const wide = states.slots.find(({ values, isArray }) => values.length > mostValues * (isArray ? 16 : 1));
        if (wide) throw new Unbounded(splitName(wide.name).base);
      });
      const edges = enumeratedGoals(setting, graph).reduce((total, goal) => total + goal.edges.length, 0);
      return { preparation: setting.preparation, edges, complete: enumerated === names };
    } catch (error) {
      if (!(error instanceof Unbounded)) throw error;
      enumerated = enumerated.filter((name) => name !== error.message);
    }
  }
}

export const enumerateTask: Task<{ question: Question; values: number; work: number }, Enumerated | undefined> = {
  name: "enumerate states",
  patience: 30_000,
  run({ question, values, work }, { solver }) {
    try {
      return solver.within(work, () => enumerate(question, values, solver));
    } catch (error) {
      if (error instanceof Rejection) return undefined;
      throw error;
    }
  },
};

/** Proves a property of a fixed number of threads from their states, with more values and more work each round. */
export const enumeration: Engine = async (search) => {
  const tried = new Set<string>();
  for (const limits of ENUMERATIONS) {
    const found = await search.run(enumerateTask, { question: search.question, ...limits });
    if (!found) continue;
    const { preparation, edges, complete } = found;
    if (edges === 0) return { kind: "evidence", evidence: { kind: "pruning", ...preparation, rules: [] } };
    if (edges <= MAX_LEFT_EDGES && !tried.has(`${preparation.enumerated}`)) {
      tried.add(`${preparation.enumerated}`);
      const pruned = await pruneQuestion(search, preparation, sequentialTask, { maxEffort: 1, eager: true });
      if (pruned.kind === "proved") return { kind: "evidence", evidence: pruned.proof };
    }
    if (complete) return stopped("exhausted", "some of the enumerated states may violate the property");
  }
  return stopped("budget", "there are too many states to enumerate");
};
