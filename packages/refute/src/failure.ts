import { pathCondition } from "@proofspace/analysis";
import type { Counterexample } from "@proofspace/certificate";
import { at, constant, range, type Solver } from "@proofspace/logic";
import { assume, choiceName, Indexer, type Lasso, type Program } from "@proofspace/program";

/** The run along a stem whose last step fails an assertion, if the solver finds values with which it can be taken. */
export function failingRun(program: Program, { threads, stem }: Lasso, solver: Solver): Counterexample | undefined {
  const steps = stem.map(({ step }) => at(program.steps, step));
  if (steps.some(({ approximates }) => approximates !== undefined)) return undefined;
  const indexer = new Indexer(program);
  const path = stem.map(({ thread }, index) => indexer.transition(at(steps, index), thread));
  const model = solver.model(pathCondition([assume(indexer.initial(threads)), ...path]));
  if (typeof model === "string") return undefined;
  const drawn = (name: string) => model.get(name) ?? 0n;
  const actions = stem.map((letter, index) => ({
    ...letter,
    choices: range(at(steps, index).choices).map((choice) => constant(drawn(`${choiceName(choice)}.${index + 1}`))),
  }));
  const initial = new Map(indexer.variables(threads).map((name) => [name, drawn(name)]));
  return { kind: "counterexample", threads, initial, stem: actions, ending: { kind: "failure" } };
}
