import {
  abs,
  add,
  all,
  type Comparison,
  comparison,
  eq,
  type Formula,
  ge,
  isComparison,
  negate,
  scale,
  summandsKey,
  type Term,
  termKey,
  uniqueBy,
} from "@proofspace/logic";
import { MAX_DIRECTION_COEFFICIENT, MAX_DIRECTION_VARIABLES, MAX_DIRECTIONS } from "../budgets.ts";
import { Cube, type Meter } from "./cube.ts";

/** A convex set of states. Bounds that follow from the others stay, for they may outlast those in a widening. */
export interface Polyhedron {
  /** Terms that are never negative in it. */
  readonly bounds: readonly Term[];
  readonly cube: Cube;
}

/** A direction, and its least value in each of two polyhedra. */
interface Side {
  readonly direction: Term;
  readonly first: bigint;
  readonly second: bigint;
}

const directionOf = (term: Term): Term => ({ ...term, constant: 0n });

export function boundsIn(constraints: readonly Comparison[]): Term[] {
  return constraints.flatMap(({ kind, term }) => (kind === ">=" ? [term] : [term, negate(term)]));
}

/** Simplest first, with opposite bounds as one equation. */
function constraintsOf(bounds: readonly Term[]): Formula[] {
  const keys = new Set(bounds.map(termKey));
  const weight = (term: Term) => term.summands.reduce((total, one) => total + 9 + Number(abs(one.coefficient)), 0);
  const constraints = bounds
    .toSorted((a, b) => weight(a) - weight(b))
    .map((term) => (keys.has(termKey(negate(term))) ? eq(term, 0) : ge(term, 0)));
  return uniqueBy(constraints.filter(isComparison), ({ key }) => key);
}

/** Adds each formula that the cube does not yet imply. */
function accumulate(start: Cube, formulas: readonly Formula[]): Cube | undefined {
  let cube: Cube | undefined = start;
  for (const formula of formulas) if (cube && !cube.entails(formula)) cube = cube.meet([formula]);
  return cube;
}

/** Undefined if the bounds contradict each other. */
export function polyhedron(bounds: readonly Term[], meter: Meter): Polyhedron | undefined {
  const cube = accumulate(Cube.everything(meter), constraintsOf(bounds));
  return cube && { bounds, cube };
}

export function includes(outer: Polyhedron, inner: Polyhedron): boolean {
  return outer.cube.constraints.every((constraint) => inner.cube.entails(constraint));
}

/** Where one bound grows from the first polyhedron to the second and another shrinks, a sum of the two stays level. */
function hullDirections(sides: readonly Side[]): Term[] {
  const [growing, shrinking] = [
    sides.filter((one) => one.first < one.second),
    sides.filter((one) => one.first > one.second),
  ];
  const level = growing
    .slice(0, MAX_DIRECTIONS)
    .flatMap((up) =>
      shrinking
        .slice(0, MAX_DIRECTIONS)
        .map((down) =>
          comparison(
            ">=",
            add(scale(down.first - down.second, up.direction), scale(up.second - up.first, down.direction)),
          ),
        ),
    );
  return uniqueBy(level.filter(isComparison), ({ key }) => key)
    .map(({ term }) => term)
    .filter(
      ({ summands }) =>
        summands.length <= MAX_DIRECTION_VARIABLES &&
        summands.every((one) => abs(one.coefficient) <= MAX_DIRECTION_COEFFICIENT),
    )
    .sort((a, b) => a.summands.length - b.summands.length)
    .slice(0, 2 * MAX_DIRECTIONS);
}

/** Bounds of the union of two polyhedra: in their own directions, in those of `hints`, and perhaps in new ones. */
export function hull(first: Polyhedron, second: Polyhedron, hints: readonly Term[], newDirections: boolean): Term[] {
  const seen = new Set<string>();
  const sidesOf = (terms: readonly Term[]) =>
    terms.flatMap((term): Side[] => {
      if (seen.size === seen.add(summandsKey(term)).size) return [];
      const direction = directionOf(term);
      const low = first.cube.minimum(direction);
      const other = low === undefined ? undefined : second.cube.minimum(direction);
      return low === undefined || other === undefined ? [] : [{ direction, first: low, second: other }];
    });
  const faces = sidesOf(boundsIn([...first.cube.constraints, ...second.cube.constraints]));
  const sides = [
    ...faces,
    ...sidesOf(hints),
    ...sidesOf(first.bounds.slice(0, 4 * MAX_DIRECTIONS)),
    ...(newDirections ? sidesOf(hullDirections(faces)) : []),
  ];
  return sides.map(({ direction, first: a, second: b }) => add(direction, a < b ? -a : -b));
}

/** The old bounds that hold of the new states too. One that does not retreats to the nearest hint, or to near 0. */
export function widen(old: Polyhedron, next: Polyhedron, hints: readonly Term[]): Term[] {
  // The bounds are not tightened first, or one that was given up could come back for ever.
  return old.bounds.flatMap((bound) => {
    const least = next.cube.minimum(bound);
    if (least === undefined) return [];
    if (least >= 0n) return [bound];
    const key = summandsKey(bound);
    const stops = [-1n, 0n, 1n, ...hints.filter((hint) => summandsKey(hint) === key).map((hint) => hint.constant)];
    const [nearest] = stops.filter((stop) => stop >= bound.constant - least).sort((a, b) => Number(a - b));
    return nearest === undefined ? [] : [{ ...bound, constant: nearest }];
  });
}

/** The bounds as a formula with little redundancy, less what `known` says already. */
export function describe(bounds: readonly Term[], known: Cube): Formula {
  const needed = (formulas: readonly Formula[]) =>
    accumulate(known, formulas)?.constraints.slice(known.constraints.length) ?? formulas;
  return all(needed(needed(constraintsOf(bounds)).toReversed()).toReversed());
}
