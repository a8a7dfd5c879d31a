import type { Column, Row } from "@proofspace/analysis";
import { CUBE_LIMIT, Cube, cover } from "@proofspace/analysis";
import {
  and,
  evaluate,
  type Formula,
  formulaKey,
  isFalse,
  isLinear,
  memo,
  type Solver,
  scale,
  sum,
  type Term,
  TRUE,
  termKey,
  variable,
  variablesOf,
} from "@proofspace/logic";
import type { Transition } from "@proofspace/program";
import { MAX_MULTIPLIERS, POSSIBILITY_WORK } from "../budgets.ts";
import { allOf, type Constraint, nonNegative, vanishes } from "./constraint.ts";
import { overColumns } from "./cuts.ts";
import { RationalSystem } from "./rationals.ts";
import { Solution } from "./solution.ts";
import { offset, plus, type Template, weighted } from "./template.ts";

/** Asks for one more constraint. If it can be met, it stays in force; if not, it is forgotten. */
export type Attempt = (constraint: Constraint) => Solution | undefined;

/** Turns "this template is never negative on this cube" into linear constraints, and solves those. */
export class Farkas {
  private readonly covers = new Map<string, readonly Cube[]>();
  private names = 0;

  constructor(private readonly solver: Solver) {}

  /** At most `limit` cubes that cover the formula, with bounds for the nonlinear operations in it and in `terms`. */
  cubes(formula: Formula, terms: readonly Term[] = [], limit = CUBE_LIMIT): readonly Cube[] {
    const nonlinear = terms.filter((term) => !isLinear(term));
    const key = `${limit} ${formulaKey(formula)} ${nonlinear.map(termKey)}`;
    this.solver.charge(1 + (key.length >> 5));
    return memo(this.covers, key, () => cover(Cube.everything(this.solver), formula, nonlinear, limit));
  }

  /** The cubes in which a transition can be taken from a state that satisfies `fact`. */
  cubesOf({ guard, updates }: Transition, fact: Formula = TRUE, limit = CUBE_LIMIT): readonly Cube[] {
    return this.cubes(and(guard, fact), [...updates.values()], limit);
  }

  /** False only if the formula has no solution. A vertex of one of its cubes is often one, which saves the query. */
  isPossible(formula: Formula, limit = CUBE_LIMIT): boolean {
    const cubes = this.cubes(formula, [], limit);
    const names = [...variablesOf(formula)];
    const rounded = (cube: Cube) =>
      new Map([...cube.vertex(names)].map(([name, [above, below]]) => [name, above / below]));
    if (cubes.some((cube) => evaluate(formula, rounded(cube)))) return true;
    return cubes.length > 0 && this.solver.within(POSSIBILITY_WORK, () => this.solver.check(formula)) !== "unsat";
  }

  /** A new rational unknown. */
  unknown(): Term {
    return variable(`u${this.names++}`);
  }

  /** An affine function of the variables, with every coefficient unknown. */
  template(variables: readonly string[]): Template {
    return plus(offset(this.unknown()), ...variables.map((name) => weighted(name, this.unknown())));
  }

  /**
   * The template is 0 or more throughout the cube. By Farkas' lemma it is then a non-negative combination of the
   * cube's constraints. Over the columns of the cube's tableau, only the basic rows need a multiplier.
   */
  implies(cube: Cube, template: Template): Constraint {
    const { value, slopes } = overColumns({ cube, template });
    const constants = [value];
    const columns = new Map([...slopes].map(([column, slope]) => [column, [slope]]));
    const multipliers = relatedRows(cube, new Set(columns.keys())).map((row) => {
      const multiplier = variable(`m${this.names++}`);
      constants.push(scale(-row.constant, multiplier));
      for (const [column, slope] of row.coefficients) memo(columns, column, () => []).push(scale(-slope, multiplier));
      return nonNegative(multiplier);
    });
    const matched = [...columns].map(([column, terms]) =>
      (typeof column === "string" ? vanishes : nonNegative)(sum(terms)),
    );
    this.solver.charge(4 * (template.length + matched.length));
    return allOf([...multipliers, ...matched, nonNegative(sum(constants))]);
  }

  solve(constraint: Constraint): Solution | undefined {
    return this.search((attempt) => attempt(constraint));
  }

  /** Runs `body`, which narrows a solution down by one attempt after another. */
  search<T>(body: (attempt: Attempt) => T): T {
    const { solver } = this;
    const unknowns = new Set<string>();
    const system = new RationalSystem(solver);
    const attempt: Attempt = (constraint) => {
      if (isFalse(constraint)) return undefined;
      const names = variablesOf(constraint);
      for (const name of names) if (name.startsWith("u")) unknowns.add(name);
      if (names.size - unknowns.size > MAX_MULTIPLIERS) return undefined;
      const values = system.meet(constraint, [...unknowns]);
      return values && new Solution(values);
    };
    return solver.assuming(TRUE, () => body(attempt));
  }
}

/** The cube's rows that share a column with these, directly or through each other. The rest cannot help. */
function relatedRows(cube: Cube, columns: Set<Column>): Row[] {
  const related = new Set<Row>();
  for (let before = -1; before < related.size; ) {
    before = related.size;
    for (const row of cube.rows) {
      if (related.has(row) || ![...row.coefficients.keys()].some((column) => columns.has(column))) continue;
      related.add(row);
      for (const column of row.coefficients.keys()) columns.add(column);
    }
  }
  return [...related];
}
