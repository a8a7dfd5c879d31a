import { add, at, euclideanQuotient, gcd, range, type Term } from "@proofspace/logic";
import { MAX_NESTED_CUBES } from "../budgets.ts";
import type { Solution } from "../linear/index.ts";
import type { Plugin, Rank } from "../plugin.ts";
import { directly, type Measure, measures, nestedDemands, synthesize, waysOf } from "./synthesis.ts";

/** Divides a linear rank by the common factor of its coefficients, if its constants all round alike. */
function reduced(terms: readonly Term[]): readonly Term[] {
  const common = terms.flatMap(({ summands }) => summands).reduce((factor, one) => gcd(factor, one.coefficient), 0n);
  if (common <= 1n || terms.some(({ constant }) => (constant - at(terms, 0).constant) % common !== 0n)) return terms;
  return terms.map(({ constant, summands }) =>
    add(
      { constant: 0n, summands: summands.map((one) => ({ ...one, coefficient: one.coefficient / common })) },
      euclideanQuotient(constant, common),
    ),
  );
}

export function rankOf(solution: Solution, phases: readonly Measure[]): Rank {
  const terms = solution.terms(phases.flat());
  if (phases.length === 1) return { kind: "linear", terms: reduced(terms) };
  return {
    kind: "multiphase",
    phases: phases.map(({ length }, phase) => terms.slice(phase * length, (phase + 1) * length)),
  };
}

/** Finds a nested rank (Leike and Heizmann) with the first of these numbers of phases that has one. */
export function nested(name: string, effort: number, depths: readonly number[]): Plugin {
  return {
    name,
    proves: "termination",
    effort,
    find(problem, { farkas }) {
      const ways = waysOf(problem, farkas);
      if (ways.flatMap(({ cubes }) => cubes).length > MAX_NESTED_CUBES) return undefined;
      const measure = measures(problem, farkas);
      for (const depth of depths) {
        const phases = range(depth).map(measure);
        const solution = synthesize(farkas, nestedDemands(ways, phases, farkas, directly(farkas)), phases.flat());
        if (solution) return { kind: "termination", rank: rankOf(solution, phases) };
      }
      return undefined;
    },
  };
}
