import {
  type Alphabet,
  alphabetOf,
  type Goal,
  initialGoals,
  type Preparation,
  type Refine,
  refine,
  Setting,
} from "@proofspace/certificate";
import { groupBy, Rejection, type Term } from "@proofspace/logic";
import type { Task } from "@proofspace/pool";
import { cycles, type Question } from "@proofspace/program";

/** A goal, ready for the loop. */
export interface Subject {
  readonly goal: Goal;
  readonly alphabet: Alphabet;
  readonly finite: readonly string[];
  /** For each arc of the thread graph, its step of the program. */
  readonly steps: readonly number[];
}

interface Request {
  readonly question: Question;
  readonly preparation: Preparation;
  /** If absent, the question's own goals. */
  readonly goals?: readonly Goal[];
  /** A rule to apply to each first. */
  readonly rule?: Refine;
}

/** The variables that no cycle can make grow: it gives them remainders, constants and values of other such variables. */
function finiteVariables({ variables, nodes, edges }: Goal): string[] {
  const updates = new Set(cycles(nodes.length, edges).flatMap((component) => component.map((edge) => edge.updates)));
  const assigned = groupBy(
    [...updates].flatMap((each) => [...each]),
    ([name]) => name,
  );
  const finite = new Set<string>();
  const staysFinite = ({ summands }: Term) =>
    summands.every(({ key, operation }) => finite.has(key) || operation?.operator === "%");
  for (let before = -1; before < finite.size; ) {
    before = finite.size;
    for (const name of variables)
      if ((assigned.get(name) ?? []).every(([, value]) => staysFinite(value))) finite.add(name);
  }
  return [...finite];
}

/** Gives the subjects, or the reason why the calculus refuses the question. */
export const subjectsTask: Task<Request, readonly Subject[] | string> = {
  name: "spell goals as words",
  run({ question, preparation, goals, rule }) {
    try {
      const setting = new Setting(question, preparation);
      const steps = setting.graph.arcs.map(({ step }) => step);
      return (goals ?? initialGoals(setting))
        .flatMap((goal) => (rule ? refine(setting, goal, rule).goals : [goal]))
        .map((goal) => ({ goal, alphabet: alphabetOf(setting, goal), finite: finiteVariables(goal), steps }));
    } catch (error) {
      if (error instanceof Rejection) return error.message;
      throw error;
    }
  },
};
