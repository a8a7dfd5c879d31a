import { unrolled } from "@proofspace/analysis";
import type { Counterexample } from "@proofspace/certificate";
import {
  all,
  and,
  at,
  constant,
  type Formula,
  range,
  restName,
  type Solver,
  splitCell,
  substitute,
  TRUE,
  variable,
} from "@proofspace/logic";
import {
  cellCondition,
  cellFacts,
  choiceName,
  Instance,
  type Lasso,
  type Letter,
  type Program,
} from "@proofspace/program";

/** The run along a stem that ends where `last` holds, if the solver finds initial values and choices for it. */
export function solvedRun(
  instance: Instance,
  stem: readonly Letter[],
  last: Formula,
  solver: Solver,
): Counterexample | undefined {
  const { program, threads, counts, indexer, constants } = instance;
  const steps = stem.map(({ step }) => at(program.steps, step));
  if (steps.some(({ approximates }) => approximates !== undefined)) return undefined;
  const path = stem.map(({ thread }, index) => instance.transition(at(steps, index), thread));
  const meanings = unrolled(path, (work) => solver.charge(work));
  const tests = [...path.map(({ guard }) => guard), last].map((test, position) =>
    substitute(test, at(meanings, position)),
  );
  const arrays = program.variables.filter(({ array }) => array);
  const rests = arrays.map((array) => cellCondition(array, variable(restName(array.name)), "start"));
  const query = all([instance.initial, ...rests, ...tests]);
  const model = solver.model(and(query, cellFacts(program, query, "start")));
  if (typeof model === "string") return undefined;
  const drawn = (name: string) => model.get(name) ?? 0n;
  const actions = stem.map((letter, index) => ({
    ...letter,
    choices: range(at(steps, index).choices).map((choice) => constant(drawn(`${choiceName(choice)}.${index}`))),
  }));
  const isChosen = (name: string) => !constants.has(name) && !arrays.some((array) => array.name === name);
  const names = [...indexer.variables(threads).filter(isChosen), ...[...model.keys()].filter(splitCell)];
  const initial = new Map(names.map((name) => [name, drawn(name)]));
  return {
    kind: "counterexample",
    threads,
    ...(program.kinds && { counts }),
    initial,
    stem: actions,
    ending: { kind: "failure" },
  };
}

/** The run along a stem whose last step fails an assertion, in a program with no kinds. */
export function failingRun(program: Program, { threads, stem }: Lasso, solver: Solver): Counterexample | undefined {
  return solvedRun(new Instance({ ...program, threads }, [threads]), stem, TRUE, solver);
}
