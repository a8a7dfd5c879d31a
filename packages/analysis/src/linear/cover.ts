import {
  abs,
  comparisonsOf,
  conjuncts,
  type Formula,
  factorOf,
  formulaKey,
  ge,
  groupBy,
  gt,
  lt,
  negate,
  summandsKey,
  type Term,
  uniqueBy,
} from "@proofspace/logic";
import { CUBE_LIMIT, MAX_HOLES, MAX_MISSES } from "../budgets.ts";
import type { Cube } from "./cube.ts";
import { applicationsIn, bounding } from "./nonlinear.ts";

function alternativesOf(formula: Formula): readonly Formula[] | undefined {
  // A quantifier's indicator is above 0 just when it is not 0, and that is how it is written.
  if (formula.kind === "!=") {
    const sides = [gt(formula.term, 0), lt(formula.term, 0)];
    return sides.some((side) => formulaKey(side) === formulaKey(formula)) ? undefined : sides;
  }
  return formula.kind === "or" ? formula.operands : undefined;
}

/** Splits on each disjunction in turn, and ignores one that would make too many cubes. */
export function convexCases(within: Cube, formula: Formula, limit: number): Cube[] {
  const parts = conjuncts(formula);
  const convex = within.meet(parts);
  let cubes = convex ? [convex] : [];
  const holes = groupBy(parts, (part) => part.kind === "!=" && summandsKey(part.term));
  let misses = 0;
  for (const part of parts) {
    const alternatives = alternativesOf(part);
    if (!alternatives || misses === MAX_MISSES) continue;
    const isDefault = part.kind === "!=" && (holes.get(summandsKey(part.term))?.length ?? 0) > MAX_HOLES;
    const most = isDefault ? cubes.length : limit;
    const finer: Cube[] = [];
    for (const cube of cubes) {
      if (finer.length > most) break;
      finer.push(...(cube.entails(part) ? [cube] : alternatives.flatMap((one) => convexCases(cube, one, limit))));
    }
    if (finer.length <= most) cubes = finer;
    else if (!isDefault) misses++;
  }
  return cubes;
}

/** Rounds each fractional bound of a variable that has a coefficient other than 1 or -1 beside it. */
function tightened(cube: Cube): Cube | undefined {
  const scaled = cube.constraints.filter(({ term }) => term.summands.some(({ coefficient }) => abs(coefficient) > 1n));
  const summands = uniqueBy(
    scaled.flatMap(({ term }) => term.summands),
    ({ key }) => key,
  );
  const cuts = summands
    .flatMap((summand) => [factorOf(summand), negate(factorOf(summand))])
    .flatMap((side) => {
      const least = cube.minimize(side);
      return least && least.constant % least.scale !== 0n ? [ge(side, cube.minimum(side) as bigint)] : [];
    });
  return cube.meet(cuts);
}

/**
 * At most `limit` cubes that hold every integer solution of the formula in `within`. They bound the nonlinear
 * operations of the formula, and those of `terms`.
 */
export function cover(within: Cube, formula: Formula, terms: readonly Term[] = [], limit = CUBE_LIMIT): Cube[] {
  const applications = applicationsIn([...comparisonsOf(formula).map(({ term }) => term), ...terms]);
  let cubes = convexCases(within, formula, limit).flatMap((cube) => tightened(cube) ?? []);
  for (const application of applications) {
    const mayCut = 2 * cubes.length <= limit;
    cubes = cubes.flatMap((cube) => bounding(cube, application, mayCut));
  }
  return applications.length > 0 ? cubes.flatMap((cube) => tightened(cube) ?? []) : cubes;
}
