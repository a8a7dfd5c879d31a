import { AffineHull, type Path, unrolled } from "@proofspace/analysis";
import {
  abs,
  at,
  eq,
  evaluateTerm,
  type Formula,
  isComparison,
  isConstant,
  substituteTerm,
  termVariables,
  type Valuation,
  variable,
} from "@proofspace/logic";
import { MAX_VARIED_UNKNOWNS } from "../budgets.ts";

/**
 * Equations between variables that every cycle of a path keeps, with each value that they take along it.
 * Interpolants of such a path tend to count its cycles, and these make one proof of all counts.
 * `nodes` is where the path is after each step, and its first step assigns every variable.
 */
export function conserved(path: Path, nodes: readonly number[], variables: readonly string[]): Formula[] {
  const meanings = unrolled(path).slice(1);
  const states = meanings.map((meaning) => variables.map((name) => meaning(name) ?? variable(name)));
  const cycles = nodes
    .map((node, end) => ({ start: nodes.indexOf(node), end }))
    .filter(({ start, end }) => start < end);
  const [first] = cycles;
  if (!first) return [];
  const unknowns = new Set(states.flat().flatMap((term) => [...termVariables(term)]));
  const samples: Valuation[] = [
    new Map(),
    ...[...unknowns].slice(0, MAX_VARIED_UNKNOWNS).map((name) => new Map([[name, 1n]])),
  ];
  const hull = new AffineHull(variables);
  for (const sample of samples) {
    const value = (position: number, index: number) => evaluateTerm(at(at(states, position), index), sample);
    for (const { start, end } of [{ start: 0, end: 0 }, ...cycles]) {
      const moved = (index: number) => value(first.start, index) + value(end, index) - value(start, index);
      hull.admit((_, index) => moved(index));
    }
  }
  const relations = hull.equations().filter(isComparison);
  return relations
    .filter(({ term }) => term.summands.length > 1 && term.summands.every(({ coefficient }) => abs(coefficient) === 1n))
    .flatMap(({ term }) =>
      meanings
        .map((meaning) => substituteTerm(term, meaning))
        .filter(isConstant)
        .map((value) => eq(term, value)),
    );
}
