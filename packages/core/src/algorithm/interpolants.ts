import { core, latestStart, type Path, unrolled } from "@proofspace/analysis";
import {
  abs,
  all,
  at,
  conjuncts,
  disjuncts,
  eq,
  FALSE,
  type Formula,
  isConstant,
  isFalse,
  isLinear,
  isTrue,
  not,
  or,
  range,
  type Solver,
  some,
  substitute,
  type Term,
  TRUE,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import { after, isChoice } from "@proofspace/program";
import { MAX_TRACKED_VALUE } from "../budgets.ts";
import { farkasInterpolants } from "./farkas.ts";

/** Weakest preconditions, for where the contradiction needs the integers. What reads a choice is given up. */
function weakest(path: Path, solver: Solver): Formula[] | undefined {
  const interpolants = [FALSE];
  for (const step of path.toReversed()) {
    const exact = or(not(step.guard), after(step, at(interpolants, 0)));
    const plain = some(disjuncts(exact).filter((part) => ![...variablesOf(part)].some(isChoice)));
    interpolants.unshift(solver.entails(TRUE, exact) ? TRUE : plain);
  }
  return isTrue(at(interpolants, 0)) ? interpolants : undefined;
}

/** The values that make a test of the path false, if they are small constants. */
function ofValues(path: Path, finite: ReadonlySet<string>): Formula[] | undefined {
  const meanings = unrolled(path);
  const failing = (position: number) =>
    conjuncts(at(path, position).guard).filter((test) => isFalse(substitute(test, at(meanings, position))));
  const last = range(path.length).findLast((position) => failing(position).length > 0);
  if (last === undefined) return undefined;
  const interpolants = range(path.length - last).map(() => FALSE);
  let needed = variablesOf(at(failing(last), 0));
  for (let position = last; position >= 0; position--) {
    if (![...needed].every((name) => finite.has(name))) return undefined;
    const values = [...needed].map((name) => ({ name, value: at(meanings, position)(name) }));
    if (!values.every(({ value }) => value && isConstant(value) && abs(value.constant) <= MAX_TRACKED_VALUE))
      return undefined;
    interpolants.unshift(all(values.map(({ name, value }) => eq(variable(name), value as Term))));
    const updates = path[position - 1]?.updates;
    needed = new Set([...needed].flatMap((name) => [...termVariables(updates?.get(name) ?? variable(name))]));
  }
  return interpolants;
}

function isPlain(test: Formula): boolean {
  return (test.kind === ">=" || test.kind === "==") && isLinear(test.term) && ![...variablesOf(test)].some(isChoice);
}

/** Why a path is infeasible. */
export interface Interpolation {
  /** For each position, from `true` to `false`, a formula. Each step leads from one to the next. */
  readonly interpolants: readonly Formula[];
  /** For each step, tests that the contradiction needs. They may serve as predicates too. */
  readonly tests: readonly (readonly Formula[])[];
}

/**
 * Gives nothing if the path is feasible, or if no interpolants without quantifiers are found. `finite` is the variables
 * that are likely to take few values. Their values say in a few cheap predicates what relations say in many.
 */
export function interpolate(
  path: Path,
  { solver, plugins }: Workbench,
  finite: ReadonlySet<string>,
): Interpolation | undefined {
  const start = latestStart(path, solver);
  if (start === undefined) return undefined;
  const values = ofValues(path, finite);
  if (values) return { interpolants: values, tests: [] };
  const needed = core(path.slice(start), solver);
  const found = farkasInterpolants(needed, plugins.farkas) ?? weakest(needed, solver);
  if (!found) return undefined;
  const tests = needed.map(({ guard }) => conjuncts(guard).filter(isPlain));
  return {
    interpolants: [...range(start).map(() => TRUE), ...found],
    tests: [...range(start).map(() => []), ...tests],
  };
}
