import { add, constant, multiply } from "@proofspace/logic";
import type { Address } from "../graph/edges.ts";
import { malformed, part, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context, Place, Value } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { stringBytes } from "./lvalues.ts";
import { inAnyOrder } from "./order.ts";
import { bytesIn, pointerAt, store } from "./places.ts";
import { CHAR, isAggregate, lacksLength, type Type } from "./types.ts";
import { letEscape, literal } from "./values.ts";

type Memory = Place & { kind: "memory" };

/** Whether the initialiser fills with zeros what it does not mention. */
export function fillsWithZeros(type: Type, initializer: Syntax | undefined): boolean {
  return initializer !== undefined && (type.kind === "array" || initializer.type === "initializer_list");
}

function charactersFor(type: Type, node: Syntax): number[] | undefined {
  if (type.kind !== "array" || type.element.kind !== "integer") return undefined;
  return stringBytes((node.type === "initializer_list" && node.children[0]) || node);
}

/** Gives an array with no length the length of its initialiser. */
export function completed(type: Type, initializer: Syntax | undefined): Type {
  if (!initializer) return type;
  // GCC would make the object larger than its type.
  if (initializer.type === "initializer_list" && "layout" in type && type.layout?.flexible) {
    unsupported(initializer, "an initialiser for a structure with a flexible array");
  }
  if (!lacksLength(type)) return type;
  const characters = charactersFor(type, initializer);
  const isPlain = (item: Syntax) =>
    item.type === "initializer_list" ||
    (item.type !== "initializer_pair" && (!isAggregate(type.element) || charactersFor(type.element, item)));
  if (!characters && !initializer.children.every(isPlain)) unsupported(initializer, "the length of this initialiser");
  return { ...type, length: constant((characters ?? initializer.children).length) };
}

function partAt(c: Context, { type, address }: Memory, index: number): Memory | undefined {
  const at = (inner: Type, offset: Address["offset"]): Memory => ({
    kind: "memory",
    type: inner,
    address: { base: address.base, offset: add(address.offset, offset) },
  });
  if (type.kind === "array") {
    return index < (type.length?.constant ?? 0n)
      ? at(type.element, multiply(index, bytesIn(c, type.element)))
      : undefined;
  }
  const member = "layout" in type ? type.layout?.members[index] : undefined;
  return member && at(member.type, constant(member.offset));
}

type Write = { readonly place: Place; readonly value: () => Value };

/** The scalars that an initialiser writes, or undefined if it has designators or leaves out inner braces. */
function writesOf(c: Context, place: Place, node: Syntax): Write[] | undefined {
  const isList = node.type === "initializer_list";
  if (place.kind === "register" || !isAggregate(place.type)) {
    const only = isList ? (node.children[0] ?? malformed(node, "this initialiser is empty")) : node;
    return isList ? writesOf(c, place, only) : [{ place, value: () => evaluate(c, only) }];
  }
  const characters = charactersFor(place.type, node);
  if (characters) {
    return characters.flatMap((byte, index) => {
      const element = partAt(c, place, index);
      return element ? [{ place: element, value: () => literal(BigInt.asIntN(8, BigInt(byte)), CHAR) }] : [];
    });
  }
  if (!isList || node.children.some(({ type }) => type === "initializer_pair")) return undefined;
  const writes = node.children.map((item, index) => {
    const element = partAt(c, place, index);
    return element && writesOf(c, element, item);
  });
  return writes.every((each) => each !== undefined) ? writes.flat() : undefined;
}

function expressionsIn(node: Syntax): Syntax[] {
  if (node.type === "initializer_pair") return expressionsIn(part(node, "value"));
  return node.type === "initializer_list" ? node.children.flatMap(expressionsIn) : [node];
}

/** Where it cannot tell which part gets which value, the contents are left unknown. */
export function initialize(c: Context, place: Place, initializer: Syntax): void {
  const writes = writesOf(c, place, initializer);
  const evaluations =
    writes?.map(({ value }) => value) ?? expressionsIn(initializer).map((node) => () => evaluate(c, node));
  for (const [index, value] of inAnyOrder(c, initializer, evaluations).entries()) {
    const write = writes?.[index];
    if (write) store(c, write.place, value);
    else letEscape(c, value);
  }
  if (!writes && place.kind === "memory") letEscape(c, pointerAt(place.address, place.type));
}
