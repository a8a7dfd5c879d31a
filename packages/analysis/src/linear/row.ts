import { gcd } from "@proofspace/logic";

/** A column of a tableau: a summand's key, which is free, or the number of a slack, which is never negative. */
export type Column = string | number;

/** The exact value `(constant + Σ coefficient · column) / scale`, where `scale` is positive. */
export interface Row {
  readonly scale: bigint;
  readonly constant: bigint;
  readonly coefficients: ReadonlyMap<Column, bigint>;
}

export type Fraction = readonly [numerator: bigint, denominator: bigint];

/** The work of computing a row, which grows with its length and with its numbers'. */
export function costOf({ scale, coefficients }: Row): number {
  const words = scale < 1n << 16n ? 1 : scale.toString(16).length;
  return 1 + ((coefficients.size * words) >> 2);
}

function reduced(scale: bigint, constant: bigint, coefficients: Map<Column, bigint>): Row {
  let common = scale === 1n ? 1n : gcd(scale, constant);
  for (const value of coefficients.values()) {
    if (common === 1n) break;
    common = gcd(common, value);
  }
  if (common === 1n) return { scale, constant, coefficients };
  for (const [column, value] of coefficients) coefficients.set(column, value / common);
  return { scale: scale / common, constant: constant / common, coefficients };
}

/** `row` with `value` in place of a column. */
export function replaced(row: Row, column: Column, value: Row): Row {
  const factor = row.coefficients.get(column);
  if (factor === undefined) return row;
  const coefficients = new Map(row.coefficients);
  coefficients.delete(column);
  if (value.scale !== 1n) for (const [other, own] of coefficients) coefficients.set(other, own * value.scale);
  for (const [other, added] of value.coefficients) {
    const total = (coefficients.get(other) ?? 0n) + factor * added;
    if (total === 0n) coefficients.delete(other);
    else coefficients.set(other, total);
  }
  return reduced(row.scale * value.scale, row.constant * value.scale + factor * value.constant, coefficients);
}

/** What one of its columns is, if `row` equals the slack; or equals 0, if there is no slack. */
export function solvedFor(row: Row, column: Column, slack?: number): Row {
  const pivot = row.coefficients.get(column) as bigint;
  const sign = pivot > 0n ? 1n : -1n;
  const coefficients = new Map<Column, bigint>();
  for (const [other, value] of row.coefficients) if (other !== column) coefficients.set(other, -sign * value);
  if (slack !== undefined) coefficients.set(slack, sign * row.scale);
  return reduced(sign * pivot, -sign * row.constant, coefficients);
}

/** The lowest slack whose coefficient has this sign. Bland's rule picks it, so that pivoting never cycles. */
export function firstSlack(row: Row, sign: 1n | -1n): number | undefined {
  let first: number | undefined;
  for (const [column, value] of row.coefficients) {
    if (typeof column === "number" && value * sign > 0n && (first === undefined || column < first)) first = column;
  }
  return first;
}

export function freeColumn(row: Row): string | undefined {
  for (const column of row.coefficients.keys()) if (typeof column === "string") return column;
  return undefined;
}
