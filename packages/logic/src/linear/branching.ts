// Branch and bound: a sum of integers whose value lies strictly between k and k + 1 is at most k, or at least k + 1.
// The sum takes in the columns that could otherwise move the fraction elsewhere, so parity ends after one branch.
import { type Column, commonDivisor, type Row, type Simplex } from "./simplex.ts";

export interface Branch {
  readonly parts: readonly { readonly column: Column; readonly factor: number }[];
  readonly floor: number;
}

/** A column with more values than this is as good as unbounded. */
const FEW_VALUES = 16;

/** Which columns join the basic one, from the branch that says most to the one that always exists. */
const CHOICES: readonly ((column: Column) => boolean)[] = [
  ({ low, high }) => low < high,
  ({ low, high }) => high - low > FEW_VALUES,
  ({ low, high }) => low === -Infinity && high === Infinity,
  () => false,
];

function branchOf(row: Row, nonbasic: readonly Column[], joins: (column: Column) => boolean): Branch | undefined {
  const { basic, scale, total, coefficients } = row;
  const joined = nonbasic
    .map((column) => ({ column, factor: -(coefficients[column.position] as number) }))
    .filter(({ column, factor }) => factor !== 0 && (factor % scale === 0 || joins(column)));
  const divisor = joined.reduce((common, { factor }) => commonDivisor(common, factor), scale);
  if (total % divisor === 0) return undefined;
  const value = joined.reduce((sum, { column, factor }) => sum + factor * column.value, total);
  const parts = [{ column: basic, factor: scale }, ...joined];
  return {
    parts: parts.map(({ column, factor }) => ({ column, factor: factor / divisor })),
    floor: Math.floor(value / divisor),
  };
}

/** Undefined if every column is an integer. */
export function findBranch(simplex: Simplex): Branch | undefined {
  const fractional = simplex.rows.filter(({ total, scale }) => total % scale !== 0);
  for (const joins of CHOICES) {
    for (const row of fractional) {
      simplex.steps += 4 * simplex.nonbasic.length;
      const branch = branchOf(row, simplex.nonbasic, joins);
      if (branch) return branch;
    }
  }
  return undefined;
}
