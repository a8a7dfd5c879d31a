import { at, eq, FALSE, type Formula, gcd, scale, sum, variable } from "@proofspace/logic";

type Row = readonly bigint[];

function dot(row: Row, point: Row): bigint {
  return row.reduce((total, value, index) => (value === 0n ? total : total + value * at(point, index)), 0n);
}

function reduced(row: Row): Row {
  const divisor = row.reduce(gcd, 0n);
  return divisor > 1n ? row.map((value) => value / divisor) : row;
}

/** The affine equations that all points seen so far satisfy. */
export class AffineHull {
  /** Each row holds a coefficient for each variable, and then a constant. */
  private rows: Row[] | undefined;

  /** Variables that come first are the ones that equations share, so the most basic should lead. */
  constructor(private readonly variables: readonly string[]) {}

  admit(valueIn: (name: string, index: number) => bigint): void {
    if (this.rows?.length === 0) return;
    const values = this.variables.map(valueIn);
    if (!this.rows) {
      this.rows = values.map((value, index) => [...values.map((_, column) => (column === index ? 1n : 0n)), -value]);
      return;
    }
    const point = [...values, 1n];
    const errors = this.rows.map((row) => dot(row, point));
    const broken = errors.findIndex((error) => error !== 0n);
    if (broken < 0) return;
    const [pivot, error] = [at(this.rows, broken), at(errors, broken)];
    this.rows = this.rows
      .map((row, index) => reduced(row.map((value, column) => value * error - at(pivot, column) * at(errors, index))))
      .filter((_, index) => index !== broken);
  }

  equations(): Formula[] {
    const terms = (row: Row) => this.variables.map((name, index) => scale(at(row, index), variable(name)));
    return this.rows?.map((row) => eq(sum([...terms(row), at(row, this.variables.length)]), 0)) ?? [FALSE];
  }
}
