import { at, ge, groupBy, isConstant, sum, type Term, termKey, uniqueBy } from "@proofspace/logic";
import { FEW_UNKNOWNS } from "../budgets.ts";
import { CuttingPlanes, type Demand, minus, offset, type Template } from "../linear/index.ts";
import type { Plugin } from "../plugin.ts";
import { rankOf } from "./nested.ts";
import { fall, type Measure, measures, type Way, waysOf } from "./synthesis.ts";

/** How much more a variable's coefficient counts against a rank than its constant does. */
const COEFFICIENT_COST = 1000n;

const throughout = ({ cubes }: Way, template: Template): Demand[] => cubes.map((cube) => ({ cube, template }));

function costsOf(measure: Measure): (readonly [Term, bigint])[] {
  const parts = uniqueBy(measure.flat(), ({ weight }) => termKey(weight));
  return parts.map(({ weight, term }) => [weight, isConstant(term) ? 1n : COEFFICIENT_COST]);
}

/** Finds a linear rank for each location, and has it rule out as many edges as it can. */
export const linear: Plugin = {
  name: "linear",
  proves: "termination",
  find(problem, { farkas, solver, budget }) {
    const measure = measures(problem, farkas)();
    const edges = waysOf(problem, farkas).map((way) => ({
      way,
      gain: farkas.unknown(),
      bounded: throughout(way, at(measure, way.edge.source)),
    }));
    const costs = costsOf(measure);
    const gains = edges.map(({ gain }) => gain);
    const kept = edges.flatMap(({ way, gain }) => throughout(way, minus(fall(way.edge, measure), offset(gain))));
    const falling = CuttingPlanes.over([...costs.map(([unknown]) => unknown), ...gains], solver).meeting(kept, [
      ...gains.map((gain) => ge(gain, 0)),
      ge(sum(gains), 1),
    ]);
    if (!falling) return undefined;
    let best = falling;
    /** Rules out what it can of the edges that leave one location, and says whether that is all of them. */
    const close = (exits: typeof edges) =>
      exits.filter(({ gain, bounded }) => {
        const better = best.meeting(bounded, [ge(gain, 1)]);
        best = better ?? best;
        return !better;
      }).length === 0;
    const locations = [...groupBy(edges, ({ way }) => way.edge.source).values()];
    // Once a location is closed the loop falls apart, so more is sought only if it comes cheap.
    const closed = solver.within(solver.remaining - budget / 8, () => locations.findIndex(close)) ?? -1;
    if (closed >= 0)
      solver.within(Math.min(solver.remaining / 2, budget / 8), () => locations.slice(closed + 1).map(close));
    if (best === falling) return undefined;
    const simplest =
      costs.length <= FEW_UNKNOWNS ? solver.within(solver.remaining / 2, () => best.cheapest(costs)) : undefined;
    return { kind: "termination", rank: rankOf(simplest ?? best.solution, [measure]) };
  },
};
