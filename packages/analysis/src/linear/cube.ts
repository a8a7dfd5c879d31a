import {
  add,
  type Comparison,
  euclideanQuotient,
  type Formula,
  isJunction,
  negate,
  type Solver,
  type Term,
} from "@proofspace/logic";
import { costOf, type Fraction, firstSlack, freeColumn, type Row, replaced, solvedFor } from "./row.ts";

export type Meter = Pick<Solver, "charge">;

/**
 * A conjunction of `>=` and `==` that has a rational solution, kept as an exact simplex tableau.
 * Each nonlinear summand counts as one more variable. It answers in microseconds what costs Z3 a query.
 */
export class Cube {
  private constructor(
    private readonly meter: Meter,
    readonly constraints: readonly Comparison[],
    /** The variables that were solved for, over the slacks and the other variables. */
    private readonly solved: Map<string, Row>,
    /** The basic slacks, over the other slacks. Each has a constant of 0 or more. */
    private readonly basis: Map<number, Row>,
    private slacks: number,
  ) {}

  static everything(meter: Meter): Cube {
    return new Cube(meter, [], new Map(), new Map(), 0);
  }

  /** This cube and those of the formulas that are convex comparisons. Undefined if nothing is left. */
  meet(formulas: readonly Formula[]): Cube | undefined {
    if (formulas.some((formula) => formula.kind === "or" && formula.operands.length === 0)) return undefined;
    // Equations go first: while a variable is still free, they only solve for it.
    const added = ["==", ">="].flatMap((kind) => formulas.filter((one): one is Comparison => one.kind === kind));
    if (added.length === 0) return this;
    const constraints = [...this.constraints, ...added];
    this.meter.charge(2 + (constraints.length >> 2));
    const cube = new Cube(this.meter, constraints, new Map(this.solved), new Map(this.basis), this.slacks);
    for (const constraint of added) cube.insert(constraint);
    return cube.restore() ? cube : undefined;
  }

  /** The rows that must stay at 0 or more, beside the slacks themselves. */
  get rows(): Iterable<Row> {
    return this.basis.values();
  }

  /** Whether the cube is one vertex with its rays and lines. */
  get isSimplicial(): boolean {
    return this.basis.size === 0;
  }

  /** Whether a slack that is not basic can grow without bound from the current vertex. */
  isRay(slack: number): boolean {
    return this.tightest(slack) === undefined;
  }

  /** The values of some variables at the current vertex. */
  vertex(names: readonly string[]): Map<string, Fraction> {
    this.meter.charge(names.length >> 1);
    return new Map(
      names.flatMap((name) => {
        const row = this.solved.get(name);
        return row && row.constant !== 0n ? [[name, [row.constant, row.scale]]] : [];
      }),
    );
  }

  /** A term over the columns that are not basic. Its constant is the term's value at the current vertex. */
  express(term: Term): Row {
    const coefficients = new Map(term.summands.map(({ key, coefficient }) => [key, coefficient]));
    let row: Row = { scale: 1n, constant: term.constant, coefficients };
    for (const { key } of term.summands) {
      const value = this.solved.get(key);
      if (value) row = replaced(row, key, value);
    }
    this.meter.charge(1 + term.summands.length);
    return row;
  }

  /** A lower bound of the term at the cube's integer points: its rational minimum, rounded up. */
  minimum(term: Term): bigint | undefined {
    const least = this.minimize(term);
    return least && -euclideanQuotient(-least.constant, least.scale);
  }

  /** Moves to a vertex where the term is least, and gives its row; or to one from which it falls without bound. */
  minimize(term: Term): Row | undefined {
    let row = this.express(term);
    if (freeColumn(row) !== undefined) return undefined;
    for (let entering = firstSlack(row, -1n); entering !== undefined; entering = firstSlack(row, -1n)) {
      const leaving = this.tightest(entering);
      if (leaving === undefined) return undefined;
      row = replaced(row, entering, this.pivot(leaving, entering));
    }
    return row;
  }

  /** True only if every integer point of the cube satisfies the formula. */
  entails(formula: Formula): boolean {
    if (isJunction(formula)) {
      const holds = (operand: Formula) => this.entails(operand);
      return formula.kind === "and" ? formula.operands.every(holds) : formula.operands.some(holds);
    }
    if (formula.kind === "proposition") return false;
    const { kind, term } = formula;
    const holds = (bounded: Term) => (this.minimum(bounded) ?? -1n) >= 0n;
    if (kind === "!=") return holds(add(term, -1)) || holds(add(negate(term), -1));
    return holds(term) && (kind === ">=" || holds(negate(term)));
  }

  private insert({ kind, term }: Comparison): void {
    const row = this.express(term);
    const free = freeColumn(row);
    if (free !== undefined) {
      const value = solvedFor(row, free, kind === "==" ? undefined : this.slacks++);
      this.meter.charge(this.replace(this.solved, free, value));
      this.solved.set(free, value);
      return;
    }
    for (const bound of kind === "==" ? [row, this.express(negate(term))] : [row]) {
      if (bound.constant < 0n || firstSlack(bound, -1n) !== undefined) this.basis.set(this.slacks++, bound);
    }
  }

  /** Pivots to a vertex that satisfies every row, if there is one. */
  private restore(): boolean {
    for (;;) {
      let broken: number | undefined;
      for (const [slack, row] of this.basis) if (row.constant < 0n && slack < (broken ?? this.slacks)) broken = slack;
      if (broken === undefined) return true;
      const entering = firstSlack(this.basis.get(broken) as Row, 1n);
      if (entering === undefined) return false;
      this.pivot(broken, entering);
    }
  }

  /** The basic slack that reaches 0 first as another grows. */
  private tightest(entering: number): number | undefined {
    let best: { slack: number; room: bigint; rate: bigint } | undefined;
    for (const [slack, { constant: room, coefficients }] of this.basis) {
      const rate = -(coefficients.get(entering) ?? 0n);
      if (rate <= 0n) continue;
      const lead = best ? room * best.rate - best.room * rate : -1n;
      if (lead < 0n || (lead === 0n && best && slack < best.slack)) best = { slack, room, rate };
    }
    return best?.slack;
  }

  private pivot(leaving: number, entering: number): Row {
    const value = solvedFor(this.basis.get(leaving) as Row, entering, leaving);
    this.basis.delete(leaving);
    const work = this.replace(this.basis, entering, value) + this.replace(this.solved, entering, value);
    this.basis.set(entering, value);
    // The charge comes last, so that a spent budget never leaves a cube half pivoted.
    this.meter.charge(work);
    return value;
  }

  /** Gives the work that it took. */
  private replace<K>(rows: Map<K, Row>, column: string | number, value: Row): number {
    let work = 1 + (rows.size >> 4);
    for (const [key, row] of rows) {
      if (!row.coefficients.has(column)) continue;
      const changed = replaced(row, column, value);
      rows.set(key, changed);
      work += costOf(changed);
    }
    return work;
  }
}
