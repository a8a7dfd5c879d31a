import {
  type Coarsening,
  forgetting,
  ignores,
  localityIn,
  pathsOf,
  stuckAt,
  variablesOfProperty,
} from "@proofspace/certificate";
import { at, groupBy, Rejection, range, type Solver, termVariables, variablesOf } from "@proofspace/logic";
import {
  countVariables,
  featuresOf,
  flowOrder,
  kindsOf,
  type Nnf,
  nnfParts,
  outgoing,
  type Question,
  stepsOf,
  toNnf,
} from "@proofspace/program";
import { FEW_LOCATIONS, MAX_JOINED_PATHS } from "./budgets.ts";

/** The variables on which no test and no state atom depends, and with `arrays` all arrays that no state atom needs. */
function irrelevant(question: Question, arrays: boolean): string[] {
  const { program } = question;
  const steps = stepsOf(question);
  const assignments = groupBy(
    steps.flatMap(({ updates }) => [...updates]),
    ([name]) => name,
  );
  const isArray = new Set(program.variables.flatMap(({ name, array }) => (array ? name : [])));
  const close = (names: Set<string>, isFollowed: (name: string) => boolean) => {
    for (const name of names) {
      if (isFollowed(name)) for (const [, value] of assignments.get(name) ?? []) termVariables(value, names);
    }
    return names;
  };
  const read = variablesOfProperty(question);
  const needed = close(new Set(read), (name) => isArray.has(name));
  const isKept = (name: string) => !arrays || !isArray.has(name) || needed.has(name);
  for (const { guard } of steps) variablesOf(guard, read);
  close(read, isKept);
  const constants = [...countVariables(program), program.identities?.self];
  const names = program.variables.map(({ name }) => name).filter((name) => !constants.includes(name));
  return names.filter((name) => !(read.has(name) && isKept(name)) && (assignments.has(name) || isArray.has(name)));
}

/** The sets of steps that a violating run avoids at some time. */
function avoided(formula: Nnf): (readonly number[])[] {
  return formula.kind === "takes" ? (formula.holds ? [] : [formula.steps]) : nnfParts(formula).flatMap(avoided);
}

/** The locations whose steps are local, always possible and invisible, but for one on each cycle of them. */
function bypassable(question: Question, forgotten: readonly string[], solver: Solver): number[] {
  const { program } = question;
  const steps = forgetting(question, forgotten);
  const count = program.locations.length;
  const leaving = outgoing(count, steps);
  const arriving = groupBy(steps, ({ target }) => target);
  const isLocal = localityIn(program, steps);
  const entries = kindsOf(program).map(({ entry }) => entry);
  const sets = avoided(toNnf(question.property.sentence, false));
  const candidates = range(count).filter((location) => {
    const own = at(leaving, location);
    if (own.length === 0 || entries.includes(location) || !own.every(isLocal)) return false;
    const paths = (arriving.get(location) ?? []).map(({ id }) => ({ id, joined: own.map((step) => step.id) }));
    // Hiding a step that the run avoids would be sound, but the proof could no longer use that.
    const isTold = (set: readonly number[]) =>
      own.some(({ id }) => set.includes(id)) && paths.some(({ id }) => !set.includes(id));
    return (
      paths.length > 0 &&
      !sets.some(isTold) &&
      ignores(question, own, paths) &&
      solver.check(stuckAt(program, own)) === "unsat"
    );
  });
  const order = flowOrder(count, steps, entries);
  // Last first, so that the paths from each target are known. One that comes no later may close a cycle.
  const paths = new Map<number, number>();
  for (const location of candidates.sort((a, b) => at(order, b) - at(order, a))) {
    const own = at(leaving, location);
    const loops = own.some(({ target }) => at(order, target) <= at(order, location) && candidates.includes(target));
    const made = own.reduce((total, { target }) => total + (paths.get(target) ?? 1), 0);
    if (!loops && made <= MAX_JOINED_PATHS) paths.set(location, made);
  }
  return [...paths.keys()].sort((a, b) => a - b);
}

/** What can be forgotten and bypassed at no loss, and with `arrays` at the loss of what the cells hold. */
export function findCoarsening(question: Question, arrays: boolean, solver: Solver): Coarsening {
  if (question.program.locations.length <= FEW_LOCATIONS && featuresOf(question).length === 0) return {};
  const forgotten = irrelevant(question, arrays);
  const bypassed = bypassable(question, forgotten, solver);
  const forgetful = forgotten.length > 0 ? { forgotten } : {};
  try {
    pathsOf(question, { forgotten, bypassed });
  } catch (error) {
    if (error instanceof Rejection) return forgetful;
    throw error;
  }
  return bypassed.length > 0 ? { ...forgetful, bypassed } : forgetful;
}
