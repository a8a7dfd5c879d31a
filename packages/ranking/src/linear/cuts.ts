import type { Column } from "@proofspace/analysis";
import { Cube, type Meter } from "@proofspace/analysis";
import {
  add,
  constant,
  eq,
  type Formula,
  ge,
  lcm,
  memo,
  scale,
  subtract,
  sum,
  type Term,
  variable,
} from "@proofspace/logic";
import { Solution } from "./solution.ts";
import { collected, type Template } from "./template.ts";

/** The template, all of whose weights are multiples of unknowns, is never negative on the cube. */
export interface Demand {
  readonly cube: Cube;
  readonly template: Template;
}

/** A template over the columns of the cube's tableau: its value at the current vertex, and its slope along each. */
export function overColumns({ cube, template }: Demand): { value: Term; slopes: Map<Column, Term> } {
  const parts = collected(template).map(({ weight, term }) => ({ weight, row: cube.express(term) }));
  const common = parts.reduce((multiple, { row }) => lcm(multiple, row.scale), 1n);
  const slopes = new Map<Column, Term[]>();
  const values = parts.map(({ weight, row }) => {
    const factor = common / row.scale;
    for (const [column, slope] of row.coefficients) memo(slopes, column, () => []).push(scale(factor * slope, weight));
    return scale(factor * row.constant, weight);
  });
  return { value: sum(values), slopes: new Map([...slopes].map(([column, terms]) => [column, sum(terms)])) };
}

/** What a demand says of the unknowns at the cube's current vertex, and along each line and ray through it. */
function cutsAtVertex(demand: Demand): Formula[] {
  const { value, slopes } = overColumns(demand);
  const endless = [...slopes].filter(([column]) => typeof column === "string" || demand.cube.isRay(column));
  return [ge(value, 0), ...endless.map(([column, slope]) => (typeof column === "string" ? eq : ge)(slope, 0))];
}

/**
 * The values of unknowns that meet some demands, found with no solver. Where Farkas' lemma would add multipliers,
 * this checks a candidate and cuts it off at the vertex or ray that refutes it, as Gonnord, Monniaux and Radanne do.
 */
export class CuttingPlanes {
  private constructor(
    /** The unknowns' values that no cut has excluded. */
    private candidates: Cube,
    /** The demands whose cubes have more vertices than one. */
    private readonly unsettled: readonly Demand[],
    private readonly unknowns: readonly string[],
    readonly solution: Solution,
  ) {}

  static over(unknowns: readonly Term[], meter: Meter): CuttingPlanes {
    const names = new Set(unknowns.flatMap(({ summands }) => summands.map(({ key }) => key)));
    return new CuttingPlanes(Cube.everything(meter), [], [...names], new Solution(new Map()));
  }

  /** These demands and formulas as well, or undefined if they cannot be met. */
  meeting(
    demands: readonly Demand[],
    formulas: readonly Formula[],
    objective = constant(0),
  ): CuttingPlanes | undefined {
    const unsettled = [...this.unsettled, ...demands.filter(({ cube }) => !cube.isSimplicial)];
    let candidates = this.candidates.meet([...demands.flatMap(cutsAtVertex), ...formulas]);
    while (candidates) {
      candidates.minimize(objective);
      const solution = new Solution(candidates.vertex(this.unknowns));
      const cuts = unsettled.map((demand) => {
        const least = demand.cube.minimize(solution.multipleOf(demand.template));
        return least && least.constant >= 0n ? [] : cutsAtVertex(demand);
      });
      if (cuts.every(({ length }) => length === 0))
        return new CuttingPlanes(candidates, unsettled, this.unknowns, solution);
      // What was learnt of the earlier demands serves the next attempt too, should this one fail.
      this.candidates = this.candidates.meet(cuts.slice(0, this.unsettled.length).flat()) ?? this.candidates;
      candidates = candidates.meet(cuts.flat());
    }
    return undefined;
  }

  /** The solution with the least sum of these unknowns' absolute values, each times its cost. */
  cheapest(costs: readonly (readonly [unknown: Term, cost: bigint])[]): Solution {
    const sizes = costs.map(([unknown, cost], index) => ({ unknown, cost, size: variable(`size${index}`) }));
    const bounds = sizes.flatMap(({ unknown, size }) => [ge(subtract(size, unknown), 0), ge(add(size, unknown), 0)]);
    return (this.meeting([], bounds, sum(sizes.map(({ size, cost }) => scale(cost, size)))) ?? this).solution;
  }
}
