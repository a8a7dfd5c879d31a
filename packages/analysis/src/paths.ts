import {
  all,
  at,
  conjuncts,
  type Formula,
  implies,
  isTrue,
  proposition,
  type Solver,
  substitute,
  substituteTerm,
  type Term,
  termKey,
  variable,
} from "@proofspace/logic";
import { isChoice, type Transition } from "@proofspace/program";

/** Transitions in a row. They read only variables and their own choices. */
export type Path = readonly Transition[];

/** For each position of a path, what each name means there: a term over the start and the choices so far. */
export function unrolled(path: Path, charge?: (work: number) => void): ((name: string) => Term | undefined)[] {
  let state: ReadonlyMap<string, Term> = new Map();
  return [...path, undefined].map((step, position) => {
    const before = state;
    const meaning = (name: string) => (isChoice(name) ? variable(`${name}.${position}`) : before.get(name));
    const assigned = [...(step?.updates ?? [])].map(([name, value]) => [name, substituteTerm(value, meaning)] as const);
    // Terms can double at each step.
    for (const [, value] of assigned) charge?.(termKey(value).length >> 2);
    state = new Map([...before, ...assigned]);
    return meaning;
  });
}

/** Satisfiable exactly if the whole path can be taken from some state. */
export function pathCondition(path: Path): Formula {
  const meanings = unrolled(path);
  return all(path.map(({ guard }, position) => substitute(guard, at(meanings, position))));
}

/** The latest position from which the rest is still infeasible. What came before plays no part, so it generalises. */
export function latestStart(path: Path, solver: Solver): number | undefined {
  const isInfeasible = (from: number) => solver.check(pathCondition(path.slice(from))) === "unsat";
  if (!isInfeasible(0)) return undefined;
  let [low, high] = [0, path.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (isInfeasible(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** An infeasible path with only the tests that make it so. */
export function core(path: Path, solver: Solver): Path {
  const meanings = unrolled(path);
  const tests = path
    .flatMap(({ guard }, position) => conjuncts(guard).map((test) => ({ position, test })))
    .map((one, index) => ({ ...one, name: `t${index}`, read: substitute(one.test, at(meanings, one.position)) }))
    .filter(({ read }) => !isTrue(read));
  const named = solver.core(
    all(tests.map(({ name, read }) => implies(proposition(name), read))),
    tests.map(({ name }) => name),
  );
  let kept = tests.filter(({ name }) => typeof named === "string" || named.includes(name));
  for (const doubtful of kept.filter(({ test }) => test.kind === "or" || test.kind === "!=")) {
    const others = kept.filter((one) => one !== doubtful);
    if (solver.check(all(others.map(({ read }) => read))) === "unsat") kept = others;
  }
  const guardAt = (position: number) => all(kept.filter((one) => one.position === position).map(({ test }) => test));
  return path.map((step, position) => ({ ...step, guard: guardAt(position) }));
}
