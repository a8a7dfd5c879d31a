// A field of w bits at bit s of its unit u holds (u div 2^s) mod 2^w, less 2^w if it is signed and its top bit is set.
import { add, divide, ge, lt, multiply, remainder, subtract, type Term } from "@proofspace/logic";
import { Unsupported } from "../../errors.ts";
import type { Address } from "../graph/edges.ts";
import type { Context, Integer, Place, Value } from "./context.ts";
import { toInteger } from "./conversions.ts";
import { load, store } from "./places.ts";
import { type BitField, INT, type IntegerType, integerType, limitsOf } from "./types.ts";
import { byCases, integer, saved } from "./values.ts";

function unitAt(address: Address, { unit }: BitField): Place {
  return { kind: "memory", type: unit, address };
}

function bitsOf(unit: Term, { shift, width }: BitField): Term {
  return remainder(divide(unit, 1n << shift), 1n << BigInt(width));
}

/** The value that the bits stand for, promoted. */
function decoded(c: Context, bits: Term, { signed, bits: declared }: IntegerType, { width }: BitField): Integer {
  if (width > INT.bits && width < declared) {
    throw new Unsupported(`a bit-field of ${width} bits, whose type differs between compilers`, c.flow.position);
  }
  const [type, range] = [width < INT.bits ? INT : integerType(width, signed), limitsOf(integerType(width, signed))];
  if (!signed) return integer(type, bits, range);
  return byCases(c, type, range, [
    { when: lt(bits, -range.min), term: bits },
    { when: ge(bits, -range.min), term: add(bits, 2n * range.min) },
  ]);
}

export function loadField(c: Context, address: Address, type: IntegerType, field: BitField): Value {
  return decoded(c, bitsOf((load(c, unitAt(address, field)) as Integer).term, field), type, field);
}

export function storeField(c: Context, address: Address, type: IntegerType, field: BitField, source: Value): Value {
  const { term } = toInteger(c, source, integerType(type.bits, type.signed));
  const bits = (saved(c, integer(field.unit, remainder(term, 1n << BigInt(field.width)), {})) as Integer).term;
  const before = (load(c, unitAt(address, field)) as Integer).term;
  const after = add(before, multiply(1n << field.shift, subtract(bits, bitsOf(before, field))));
  store(c, unitAt(address, field), integer(field.unit, after, limitsOf(field.unit)));
  return field.width > INT.bits && field.width < type.bits
    ? { kind: "opaque", type: WIDE }
    : decoded(c, bits, type, field);
}

const WIDE = { kind: "unknown", name: "of a wide bit-field" } as const;
