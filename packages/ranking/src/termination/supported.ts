import { image, type Meter } from "@proofspace/analysis";
import { all, at, constant, ge, range } from "@proofspace/logic";
import { MAX_SUPPORTED_CUBES } from "../budgets.ts";
import {
  allOf,
  anyOf,
  type Constraint,
  type Farkas,
  known,
  minus,
  type Solution,
  templateAfter,
} from "../linear/index.ts";
import type { Plugin, RankingProblem } from "../plugin.ts";
import { rankOf } from "./nested.ts";
import {
  type Measure,
  measures,
  nestedDemands,
  type Prover,
  synthesize,
  testedVariables,
  type Way,
  waysOf,
} from "./synthesis.ts";

/**
 * The inequality `support >= 0` survives every edge. Farkas' lemma would multiply the unknown inequality by an unknown;
 * to stay linear, an edge must not lower the term, or establish the inequality afresh, or contradict it.
 */
function survives(ways: readonly Way[], support: Measure, farkas: Farkas): Constraint {
  return allOf(
    ways.flatMap(({ edge, cubes }) => {
      const [before, next] = [at(support, edge.source), templateAfter(edge, at(support, edge.target))];
      const reasons = [minus(next, before), next, minus(known(constant(-1)), before)];
      return cubes.map((cube) => anyOf(reasons.map((reason) => farkas.implies(cube, reason))));
    }),
  );
}

function established({ entries }: RankingProblem, support: Measure, farkas: Farkas): Constraint {
  return allOf(
    entries.flatMap((entry) =>
      farkas.cubesOf(entry).map((cube) => farkas.implies(cube, templateAfter(entry, at(support, entry.target)))),
    ),
  );
}

/** Whether each location has an entry that says nothing of the state, so that no inequality can be invariant. */
function beginsAnywhere({ variables, facts, entries }: RankingProblem, farkas: Farkas, meter: Meter): boolean {
  const kept = new Set(variables);
  const blank = entries.filter((entry) =>
    farkas.cubesOf(entry).some(({ constraints }) => image(constraints, entry.updates, kept, meter).length === 0),
  );
  return new Set(blank.map(({ target }) => target)).size === facts.length;
}

/** Proves each demand from the cubes, with or without the supporting inequality for its purpose. */
function withSupport(supports: Record<"falls" | "bounded", Measure>, farkas: Farkas): Prover {
  return ({ edge, cubes }, template, purpose) => {
    const support = at(supports[purpose], edge.source);
    const reasons = [template, minus(template, support), minus(known(constant(-1)), support)];
    return allOf(cubes.map((cube) => anyOf(reasons.map((reason) => farkas.implies(cube, reason)))));
  };
}

function invariantsOf(solution: Solution, supports: readonly Measure[]) {
  const terms = supports.map((support) => solution.terms(support));
  return at(supports, 0).map((_, location) => all(terms.map((each) => ge(at(each, location), 0))));
}

/** Finds a nested rank together with two supporting invariants: one for its fall, and one for its bound. */
export function supported(name: string, effort: number, depth: number): Plugin {
  return {
    name,
    proves: "termination",
    effort,
    find(problem, { farkas, solver }) {
      if (beginsAnywhere(problem, farkas, solver)) return undefined;
      const ways = waysOf(problem, farkas);
      if (ways.flatMap(({ cubes }) => cubes).length > MAX_SUPPORTED_CUBES) return undefined;
      const variables = problem.edges.length === 1 ? problem.variables : testedVariables(problem);
      const measure = measures(problem, farkas, variables);
      const phases = range(depth).map(measure);
      const supports = { falls: measure(), bounded: measure() };
      const both = Object.values(supports);
      const { constraint, gains } = nestedDemands(ways, phases, farkas, withSupport(supports, farkas));
      const inductive = both.flatMap((support) => [
        established(problem, support, farkas),
        survives(ways, support, farkas),
      ]);
      const solution = synthesize(
        farkas,
        { constraint: allOf([constraint, ...inductive]), gains },
        [...phases, ...both].flat(),
      );
      return (
        solution && { kind: "termination", rank: rankOf(solution, phases), invariants: invariantsOf(solution, both) }
      );
    },
  };
}
