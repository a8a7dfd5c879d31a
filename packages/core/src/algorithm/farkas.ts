import { type Cube, type Path, unrolled } from "@proofspace/analysis";
import {
  add,
  all,
  at,
  constant,
  type Formula,
  isTrue,
  lt,
  memo,
  range,
  scale,
  some,
  substituteTerm,
  sum,
  type Term,
  termVariables,
} from "@proofspace/logic";
import { isChoice, termAfter } from "@proofspace/program";
import { allOf, type Farkas, nonNegative, offset, vanishes } from "@proofspace/ranking";
import { MAX_PATH_CASES } from "../budgets.ts";

/** Farkas' lemma weighs the tests so that they add up to a contradiction. The sum of those still ahead is negative. */
function ofConvex(path: Path, cubes: readonly Cube[], farkas: Farkas): Formula[] | undefined {
  const meanings = unrolled(path);
  const tests = cubes.flatMap(({ constraints }, position) =>
    constraints.map(({ kind, term }) => ({ position, kind, term, weight: farkas.unknown() })),
  );
  const columns = new Map<string, Term[]>();
  const constants = [constant(1)];
  for (const { position, term, weight } of tests) {
    const read = substituteTerm(term, at(meanings, position));
    constants.push(scale(read.constant, weight));
    for (const { key, coefficient } of read.summands) memo(columns, key, () => []).push(scale(coefficient, weight));
  }
  const signs = tests.filter(({ kind }) => kind === ">=").map(({ weight }) => nonNegative(weight));
  const cancels = [...columns.values()].map((column) => vanishes(sum(column)));
  const weights = farkas
    .solve(allOf([...signs, ...cancels, vanishes(sum(constants))]))
    ?.terms(tests.map(({ weight }) => offset(weight)));
  if (!weights) return undefined;
  const ahead = [constant(0)];
  for (const position of range(path.length).reverse()) {
    const own = tests.flatMap((one, index) =>
      one.position === position ? scale(at(weights, index).constant, one.term) : [],
    );
    ahead.unshift(add(termAfter(at(path, position), at(ahead, 0)), ...own));
  }
  const interpolants = ahead.map((term) => lt(term, 0));
  const chooses = ahead.some((term) => [...termVariables(term)].some(isChoice));
  return !chooses && isTrue(at(interpolants, 0)) ? interpolants : undefined;
}

/** Before a step with several cases the interpolants of all hold, and after it those of one. */
function ofCases(path: Path, cases: readonly (readonly Cube[])[], farkas: Farkas): Formula[] | undefined {
  const split = cases.findIndex(({ length }) => length !== 1);
  if (split < 0) return ofConvex(path, cases.flat(), farkas);
  const each: Formula[][] = [];
  for (const cube of at(cases, split)) {
    const found = ofCases(path, cases.with(split, [cube]), farkas);
    if (!found) return undefined;
    each.push(found);
  }
  return range(path.length + 1).map((position) =>
    (position <= split ? all : some)(each.map((interpolants) => at(interpolants, position))),
  );
}

/** Linear interpolants of a path that is infeasible over the rationals. */
export function farkasInterpolants(path: Path, farkas: Farkas): Formula[] | undefined {
  const cases = path.map((step) => farkas.cubesOf(step));
  return cases.reduce((product, { length }) => product * length, 1) <= MAX_PATH_CASES
    ? ofCases(path, cases, farkas)
    : undefined;
}
