// The offsets that a pointer may have in one block: a few arithmetic progressions.
import { abs, euclideanRemainder, gcd, range } from "@proofspace/logic";
import { intersection, overlaps, type Range, rangeProduct, rangeSum, within } from "../../lower/ranges.ts";
import { BUDGETS } from "../budgets.ts";

/** The numbers in a range that differ from `residue` by a multiple of `stride`. With the stride 0 that is one number. */
export interface Progression extends Range {
  readonly residue: bigint;
  readonly stride: bigint;
}

export type Offsets = readonly Progression[];

export function exactly(offset: bigint): Progression {
  return { residue: offset, stride: 0n, min: offset, max: offset };
}

export function multiples(factor: bigint, of: Range): Progression {
  return { ...rangeProduct({ min: factor, max: factor }, of), residue: 0n, stride: abs(factor) };
}

function isMultiple(value: bigint, of: bigint): boolean {
  return of === 0n ? value === 0n : value % of === 0n;
}

export function sumOf(a: Offsets, b: Offsets): Offsets {
  return a.flatMap((x) =>
    b.map((y) => ({ ...rangeSum(x, y), residue: x.residue + y.residue, stride: gcd(x.stride, y.stride) })),
  );
}

function covers(outer: Progression, inner: Progression): boolean {
  return (
    within(inner, outer) &&
    isMultiple(inner.stride, outer.stride) &&
    isMultiple(inner.residue - outer.residue, outer.stride)
  );
}

/** The same list if it covers the other. Too many become one with no ends, so a list grows only a few times. */
export function united(known: Offsets, more: Offsets): Offsets {
  const fresh = more.filter((each) => !known.some((outer) => covers(outer, each)));
  const [first, ...rest] = [...known, ...fresh];
  if (!first || fresh.length === 0) return known;
  if (rest.length < BUDGETS.offsets) return [first, ...rest];
  const stride = rest.reduce(
    (common, each) => gcd(gcd(common, each.stride), each.residue - first.residue),
    first.stride,
  );
  return [{ residue: first.residue, stride }];
}

/** The part of a progression in a range, with ends that are members. */
export function clipped(offsets: Offsets, to: Range): Progression[] {
  return offsets.flatMap((each) => {
    const { residue, stride } = each;
    if (!overlaps(each, to)) return [];
    if (stride === 0n) return within(exactly(residue), to) ? [exactly(residue)] : [];
    const { min: low, max: high } = intersection(each, to);
    const min = low === undefined ? undefined : low + euclideanRemainder(residue - low, stride);
    const max = high === undefined ? undefined : high - euclideanRemainder(high - residue, stride);
    if (min === undefined || max === undefined) return [{ residue, stride, min, max }];
    return min > max ? [] : [min === max ? exactly(min) : { residue, stride, min, max }];
  });
}

/** Whether a member of `a` may exceed one of `b` by exactly `gap`. */
export function mayDiffer(a: Offsets, b: Offsets, gap: bigint): boolean {
  return a.some((x) =>
    b.some(
      (y) => overlaps(x, rangeSum(y, exactly(gap))) && isMultiple(x.residue - y.residue - gap, gcd(x.stride, y.stride)),
    ),
  );
}

/** Undefined if they are more than the limit. */
export function membersOf(offsets: Offsets, limit: number): bigint[] | undefined {
  const lists = offsets.map(({ min, max, stride }) => {
    const count =
      min === undefined || max === undefined ? Infinity : stride === 0n ? 1 : Number((max - min) / stride) + 1;
    return count > limit ? undefined : range(count).map((index) => (min ?? 0n) + BigInt(index) * stride);
  });
  const members = lists.every((list) => list !== undefined) ? [...new Set(lists.flat())] : undefined;
  return members && members.length <= limit ? members.sort((x, y) => (x < y ? -1 : 1)) : undefined;
}
