import { constant } from "@proofspace/logic";
import { descendants, hasEffect, malformed, part, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context, Place } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { inAnyOrder } from "./order.ts";
import { pointerAt, store } from "./places.ts";
import { type Item, type Memory, Subobjects } from "./subobjects.ts";
import { CHAR, lacksLength, type Type } from "./types.ts";
import { letEscape, literal } from "./values.ts";

/** Whether the initialiser fills with zeros what it does not mention. */
export function fillsWithZeros(type: Type, initializer: Syntax | undefined): boolean {
  return initializer !== undefined && (type.kind === "array" || initializer.type === "initializer_list");
}

/** Gives an array with no length the length of its initialiser. */
export function completed(c: Context, type: Type, initializer: Syntax | undefined): Type {
  if (!initializer) return type;
  // GCC would make the object larger than its type.
  if (initializer.type === "initializer_list" && "layout" in type && type.layout?.flexible) {
    unsupported(initializer, "an initialiser for a structure with a flexible array");
  }
  if (!lacksLength(type)) return type;
  const nowhere: Memory = { kind: "memory", type, address: { base: constant(0), offset: constant(0) } };
  const { length, isExact } = new Subobjects(c, nowhere, initializer);
  return isExact ? { ...type, length: constant(length) } : unsupported(initializer, "the length of this initialiser");
}

function expressionsIn(node: Syntax): Syntax[] {
  if (node.type === "initializer_pair") return expressionsIn(part(node, "value"));
  return node.type === "initializer_list" ? node.children.flatMap(expressionsIn) : [node];
}

function itemValue(c: Context, { value }: Item) {
  return typeof value === "number" ? literal(BigInt.asIntN(8, BigInt(value)), CHAR) : evaluate(c, value);
}

/** Where compilers differ on which part gets which value, the contents are left unknown. */
export function initialize(c: Context, place: Place, initializer: Syntax): void {
  if (place.kind === "register") {
    if (initializer.type !== "initializer_list") store(c, place, evaluate(c, initializer));
    else initialize(c, place, initializer.children[0] ?? malformed(initializer, "this initialiser is empty"));
    return;
  }
  const { items, overridden, isExact, isPlain } = new Subobjects(c, place, initializer);
  const doubtful = (isExact ? overridden : [initializer]).flatMap(descendants).find(hasEffect);
  if (doubtful) unsupported(doubtful, "a side effect in an initialiser that a compiler may skip");
  const known = isExact && (isPlain || !c.dialect.firstRelease) ? items : undefined;
  const evaluations =
    known?.map((item) => () => itemValue(c, item)) ?? expressionsIn(initializer).map((node) => () => evaluate(c, node));
  for (const [index, value] of inAnyOrder(c, initializer, evaluations).entries()) {
    const item = known?.[index];
    if (item) store(c, item.place, value);
    else letEscape(c, value);
  }
  if (!known) letEscape(c, pointerAt(place.address, place.type));
}
