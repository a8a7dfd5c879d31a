import { constant, isConstant, type Term, variable } from "@proofspace/logic";
import { InputError, Unsupported } from "../../errors.ts";
import type { Address, Block } from "../graph/edges.ts";
import { loadField, storeField } from "./bit-fields.ts";
import type { Context, Place, Pointer, Value } from "./context.ts";
import { convert } from "./conversions.ts";
import { isAggregate, pointerTo, sizeOf, type Type } from "./types.ts";
import { arbitrary, havoc, letEscape, register, resultOf, saved, termsOf, updatesOf } from "./values.ts";

export function bytesIn(c: Context, type: Type): Term {
  const size = sizeOf(type, c.dialect.model);
  if (size) return size;
  const construct = type.kind === "unknown" ? `the type ${type.name}` : "a type that is incomplete";
  throw new Unsupported(construct, c.flow.position);
}

export function pointerAt({ base, offset }: Address, target: Type): Pointer {
  return { kind: "pointer", type: pointerTo(target), base, offset };
}

export function startOf(block: Block): Address {
  return block.start ?? { base: variable(block.base), offset: constant(0) };
}

/** A block that is yet to be allocated. A size that is not constant is kept in a variable, from here on. */
export function newBlock(c: Context, block: Omit<Block, "id" | "base">): Block {
  const base = c.variables.fresh(`${block.name}.block`);
  c.variables.pointers.set(base, undefined);
  let size = block.size;
  if (!isConstant(size)) {
    const name = c.variables.fresh(`${block.name}.size`);
    c.flow.assign([[name, size]]);
    size = variable(name);
  }
  const id = c.blocks.length + 1;
  const isStatic = ["static", "literal", "library"].includes(block.storage);
  const start = c.threads && {
    base: constant(id),
    offset: isStatic ? constant(0) : variable(c.variables.fresh(`${block.name}.object`)),
  };
  const made = { ...block, id, base, size, start };
  c.blocks.push(made);
  return made;
}

export function allocate(c: Context, block: Block, skipped = false): void {
  c.flow.step({ updates: new Map([[block.base, constant(block.id)]]), effect: { kind: "allocate", block, skipped } });
}

/** Starts a variable's life, with any value. */
export function create(c: Context, place: Place, approximates?: string): void {
  if (place.kind === "register") havoc(c, place, approximates);
  else if (place.block) allocate(c, place.block);
}

/** Brings a variable into scope by a jump past its declaration. */
export function skipDeclaration(c: Context, place: Place): void {
  if (place.kind === "register") havoc(c, place, "a jump past a declaration");
  else if (place.block) allocate(c, place.block, true);
}

export function load(c: Context, place: Place): Value {
  if (place.kind === "register") return place.value;
  const { type, address } = place;
  if (type.kind === "integer" && type.field) return loadField(c, address, type, type.field);
  if (type.kind === "array") {
    const length = c.threads && type.length && isConstant(type.length) ? type.length.constant : undefined;
    return { ...pointerAt(address, type.element), ...(length && { length }) };
  }
  if (type.kind === "function") return pointerAt(address, type);
  if (c.threads && isAggregate(type)) return { kind: "opaque", type, source: address };
  if (c.dialect.objects || c.threads)
    return resultOf(c, { kind: "read", address, bytes: bytesIn(c, type), type, operands: [] });
  const bytes = bytesIn(c, type).constant;
  if (type.kind !== "integer") {
    c.flow.perform({ kind: "load", address, bytes });
    return arbitrary(c, type, "a pointer that is read from memory");
  }
  const { value, names } = register(c, type);
  c.flow.perform({ kind: "load", address, bytes, integer: { type, term: variable(names.join()) } });
  return value;
}

/** Converts the value and writes it. Gives the value of the assignment. */
export function store(c: Context, place: Place, source: Value): Value {
  if (place.type.kind === "array") throw new InputError("an array cannot be assigned", c.flow.position);
  if (place.kind === "memory" && place.type.kind === "integer" && place.type.field) {
    return storeField(c, place.address, place.type, place.type.field, source);
  }
  const converted = convert(c, source, place.type);
  if (place.kind === "register") {
    c.flow.assign(updatesOf(place, converted));
    return place.value;
  }
  if (c.threads && converted.kind === "opaque" && isAggregate(place.type)) {
    c.threads.copy(place.type, place.address, converted.source);
    return load(c, place);
  }
  const value = saved(c, converted);
  if (c.dialect.objects || c.threads) {
    const { address, type } = place;
    c.flow.perform({ kind: "write", address, bytes: bytesIn(c, type), type, operands: termsOf(value) });
    return value;
  }
  letEscape(c, value);
  const integer = value.kind === "integer" ? value : undefined;
  c.flow.perform({ kind: "store", address: place.address, bytes: bytesIn(c, place.type).constant, integer });
  return value;
}
