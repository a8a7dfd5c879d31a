// The simplex of Dutertre and de Moura: each row says scale · basic = Σ coefficient · nonbasic, and pivots move a column
// that breaks a bound onto it. Bounds are integers, so every nonbasic value is one too, and all arithmetic is on integers.

/** A number has outgrown what a double holds exactly. The tableau is spoilt. */
export class Overflow extends Error {}

export const LARGEST = 2 ** 52;
/** After this many pivots in one repair only Bland's rule picks, which is slower but never cycles. */
const FREE_PIVOTS = 40;

export function exact(value: number): number {
  if (value > LARGEST || value < -LARGEST) throw new Overflow();
  return value;
}

export function commonDivisor(first: number, second: number): number {
  return second === 0 ? Math.abs(first) : commonDivisor(second, first % second);
}

/** An unknown or, if it has parts, a sum of unknowns. A sum enters the tableau when it is first bounded. */
export class Column {
  low = -Infinity;
  high = Infinity;
  /** While it is nonbasic. */
  value = 0;
  position = -1;
  row: Row | undefined = undefined;

  constructor(
    readonly id: number,
    readonly parts: readonly { readonly column: Column; readonly factor: number }[],
  ) {}

  /** Exact if every unknown is an integer. */
  get estimate(): number {
    if (this.row) return this.row.total / this.row.scale;
    if (this.position >= 0) return this.value;
    let total = 0;
    for (const { column, factor } of this.parts) total += factor * column.estimate;
    return total;
  }
}

export interface Row {
  basic: Column;
  scale: number;
  /** `scale` times the basic column's value. */
  total: number;
  /** By position of the nonbasic columns. */
  readonly coefficients: number[];
}

/** Bounds that contradict each other: the lower ones with a positive multiplier, the upper with a negative. */
export type Contradiction = { readonly column: Column; readonly multiplier: number }[];

export class Simplex {
  readonly nonbasic: Column[] = [];
  readonly rows: Row[] = [];
  /** How many entries of the tableau it has visited. */
  steps = 0;

  /** Puts a column into the tableau, if it is not there. Its parts must be unknowns. */
  private enter(column: Column): void {
    if (column.row || column.position >= 0) return;
    if (column.parts.length === 0) {
      column.position = this.nonbasic.push(column) - 1;
      for (const row of this.rows) row.coefficients.push(0);
      return;
    }
    for (const part of column.parts) this.enter(part.column);
    const row: Row = { basic: column, scale: 1, total: 0, coefficients: this.nonbasic.map(() => 0) };
    for (const { column: part, factor } of column.parts) {
      const multiple = exact(factor * row.scale);
      if (part.row) this.add(row, multiple, part.row);
      else {
        row.coefficients[part.position] = exact((row.coefficients[part.position] as number) + multiple);
        row.total = exact(row.total + exact(multiple * part.value));
      }
    }
    column.row = row;
    this.rows.push(row);
  }

  /** Adds `factor` times the value of `other` to the right side of `row`. */
  private add(row: Row, factor: number, other: Row): void {
    const { coefficients } = row;
    const shared = other.scale === 1 ? 1 : commonDivisor(factor, other.scale);
    const own = other.scale / shared;
    const theirs = factor / shared;
    let divisor = exact(row.scale * own);
    row.scale = divisor;
    row.total = exact(exact(row.total * own) + exact(other.total * theirs));
    for (let position = 0; position < coefficients.length; position++) {
      const added = other.coefficients[position] as number;
      if (added === 0 && divisor === 1 && own === 1) continue;
      const sum = exact(exact((coefficients[position] as number) * own) + exact(added * theirs));
      coefficients[position] = sum;
      if (divisor > 1 && sum !== 0) divisor = commonDivisor(divisor, sum);
    }
    this.steps += coefficients.length;
    if (divisor === 1) return;
    row.scale /= divisor;
    row.total /= divisor;
    for (let position = 0; position < coefficients.length; position++) (coefficients[position] as number) /= divisor;
  }

  /** To be called when a column's bounds have become tighter. */
  tightened(column: Column): void {
    this.enter(column);
    const { row, position, value, low, high } = column;
    if (row || (low <= value && value <= high)) return;
    column.value = exact(value < low ? low : high);
    const change = column.value - value;
    for (const other of this.rows) {
      const coefficient = other.coefficients[position] as number;
      if (coefficient !== 0) other.total = exact(other.total + exact(coefficient * change));
    }
    this.steps += this.rows.length;
  }

  /** Pivots until every bound holds, or some are seen to contradict each other, or `steps` has passed `limit`. */
  repair(limit: number): Contradiction | undefined {
    for (let pivots = 0; this.steps <= limit; pivots++) {
      let broken: Row | undefined;
      for (const row of this.rows) {
        const { basic, total, scale } = row;
        if (total >= basic.low * scale && total <= basic.high * scale) continue;
        if (!broken || basic.id < broken.basic.id) broken = row;
      }
      this.steps += this.rows.length;
      if (!broken) return undefined;
      const sign = broken.total < broken.basic.low * broken.scale ? 1 : -1;
      const entering = this.entering(broken, sign, pivots < FREE_PIVOTS);
      if (!entering) return this.contradiction(broken, sign);
      this.pivot(broken, entering, sign > 0 ? broken.basic.low : broken.basic.high);
    }
    return undefined;
  }

  /** A column that can move the row the way of `sign`. It is best if that has no bound, and keeps the rows whole. */
  private entering({ coefficients }: Row, sign: number, choosy: boolean): Column | undefined {
    let best: Column | undefined;
    let least = Infinity;
    for (const column of this.nonbasic) {
      const slope = sign * (coefficients[column.position] as number);
      if (slope === 0) continue;
      const room = slope > 0 ? column.high - column.value : column.value - column.low;
      if (room <= 0) continue;
      const cost = choosy ? Math.abs(slope) + (room === Infinity ? 0 : 0.5) : column.id;
      if (cost >= least) continue;
      best = column;
      least = cost;
    }
    this.steps += coefficients.length;
    return best;
  }

  private contradiction({ basic, scale, coefficients }: Row, sign: number): Contradiction {
    const bounds = [{ column: basic, multiplier: sign * scale }];
    for (const column of this.nonbasic) {
      const multiplier = -sign * (coefficients[column.position] as number);
      if (multiplier !== 0) bounds.push({ column, multiplier });
    }
    return bounds;
  }

  private pivot(row: Row, entering: Column, target: number): void {
    const { basic: leaving, coefficients, scale } = row;
    const { position, value } = entering;
    const slope = coefficients[position] as number;
    const sign = Math.sign(slope);
    if (sign > 0)
      for (let other = 0; other < coefficients.length; other++)
        coefficients[other] = 0 - (coefficients[other] as number);
    coefficients[position] = sign * scale;
    row.total = sign * exact(exact(scale * target) - exact(row.total - exact(slope * value)));
    row.scale = sign * slope;
    row.basic = entering;
    entering.row = row;
    entering.position = -1;
    leaving.row = undefined;
    leaving.position = position;
    leaving.value = target;
    this.nonbasic[position] = leaving;
    for (const other of this.rows) {
      const factor = other.coefficients[position] as number;
      if (factor === 0 || other === row) continue;
      other.coefficients[position] = 0;
      other.total = exact(other.total - exact(factor * value));
      this.add(other, factor, row);
    }
  }
}
