// A structure is copied scalar by scalar, so another thread may see it half done.
import { add, isConstant, range } from "@proofspace/logic";
import type { Address } from "../graph/edges.ts";
import type { Context } from "../lower/context.ts";
import { bytesIn, load, store } from "../lower/places.ts";
import type { Type } from "../lower/types.ts";
import { literal } from "../lower/values.ts";
import { BUDGETS } from "./budgets.ts";
import { leave } from "./library/sections.ts";

interface Scalar {
  readonly type: Type;
  readonly offset: bigint;
}

/** Undefined for a union, or if there are too many. */
function scalarsOf(c: Context, type: Type, offset = 0n): Scalar[] | undefined {
  let parts: readonly Scalar[] | undefined;
  if (type.kind === "struct") parts = type.layout?.members;
  else if (type.kind !== "array") return type.kind === "union" ? undefined : [{ type, offset }];
  else if (type.length && isConstant(type.length) && type.length.constant <= BUDGETS.scalars) {
    const size = bytesIn(c, type.element).constant;
    parts = range(Number(type.length.constant)).map((index) => ({ type: type.element, offset: BigInt(index) * size }));
  }
  const inner = parts?.map((part) => scalarsOf(c, part.type, offset + part.offset));
  const all = inner?.every((each) => each !== undefined) ? inner.flat() : undefined;
  return all && all.length <= BUDGETS.scalars ? all : undefined;
}

function placeIn({ base, offset }: Address, scalar: Scalar) {
  return { kind: "memory", type: scalar.type, address: { base, offset: add(offset, scalar.offset) } } as const;
}

export function copyObject(c: Context, type: Type, into: Address, from: Address | undefined): void {
  const scalars = from && scalarsOf(c, type);
  if (!from || !scalars) leave(c, { kind: "unmodelled", construct: "this copy of a structure" });
  else for (const scalar of scalars) store(c, placeIn(into, scalar), load(c, placeIn(from, scalar)));
}

export function clearObject(c: Context, type: Type, address: Address): void {
  const scalars = scalarsOf(c, type);
  if (!scalars) leave(c, { kind: "unmodelled", construct: "this call of memset" });
  else for (const scalar of scalars) store(c, placeIn(address, scalar), literal(0));
}
