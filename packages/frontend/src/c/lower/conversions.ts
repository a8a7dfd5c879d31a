import {
  add,
  all,
  at,
  constant,
  eq,
  type Formula,
  gt,
  isConstant,
  le,
  lt,
  ne,
  or,
  remainder,
  subtract,
} from "@proofspace/logic";
import { InputError, Unsupported } from "../../errors.ts";
import { MAX_CONSTANT_BITS } from "../limits.ts";
import type { Context, Integer, Pointer, Value } from "./context.ts";
import { overlaps, within } from "./ranges.ts";
import { BOOL, INT, type IntegerType, integerType, limitsOf, type PointerType, type Type, wordBits } from "./types.ts";
import {
  arbitrary,
  boundsOf,
  byCases,
  type Case,
  computed,
  indicator,
  inRange,
  integer,
  letEscape,
  literal,
  termsOf,
} from "./values.ts";

function nullPointer(type: PointerType): Pointer {
  return { kind: "pointer", type, base: constant(0), offset: constant(0) };
}

/** How a value comes into the limits of a type. One turn either way is linear, and only more needs a remainder. */
function wrappings({ term, range }: Integer, type: IntegerType): Case[] {
  const { min, max } = limitsOf(type);
  const modulus = max - min + 1n;
  const near = [0n, 1n, -1n]
    .map((turns) => ({ turns, band: { min: min + turns * modulus, max: max + turns * modulus } }))
    .filter(({ band }) => overlaps(range, band))
    .map(({ turns, band }) => ({ when: inRange(term, band), term: subtract(term, turns * modulus) }));
  const reach = { min: min - modulus, max: max + modulus };
  if (within(range, reach)) return near;
  const when = or(lt(term, reach.min), gt(term, reach.max));
  return [...near, { when, term: add(remainder(subtract(term, min), modulus), min) }];
}

/** The result of an operation, brought into its type. */
export function wrapped(c: Context, value: Integer, type = value.type): Integer {
  const { term, range } = value;
  if (BigInt.asIntN(Number(MAX_CONSTANT_BITS), term.constant) !== term.constant) {
    throw new Unsupported(`a constant of more than ${MAX_CONSTANT_BITS} bits`, c.flow.position);
  }
  const bounds = boundsOf(c, type);
  return within(range, bounds) ? integer(type, term, range) : byCases(c, type, bounds, wrappings(value, type));
}

function convertInteger(c: Context, value: Integer, type: IntegerType): Integer {
  const toUnbounded = c.dialect.integers === "c" && type.signed && type.bits >= INT.bits;
  const narrows = !within(limitsOf(value.type), limitsOf(type)) && !within(value.range, limitsOf(type));
  if (narrows && (c.dialect.machine || (c.threads && c.dialect.integers === "c")))
    return byCases(c, type, limitsOf(type), wrappings(value, type));
  if (toUnbounded && narrows && value.type.bits > type.bits && (value.type.signed || !c.dialect.firstRelease)) {
    if (!c.dialect.firstRelease) return byCases(c, type, limitsOf(type), wrappings(value, type));
    const { min, max } = limitsOf(type);
    return integer(type, add(remainder(subtract(value.term, min), max - min + 1n), min), {});
  }
  if (!toUnbounded || value.type.signed || within(value.range, limitsOf(type))) return wrapped(c, value, type);
  // A compiler wraps a large unsigned value, and an unbounded `int` would keep it. An answer must hold for both.
  const approximates = "a conversion of a large unsigned value to a signed type";
  const [kept, large] = [le(value.term, limitsOf(type).max), gt(value.term, limitsOf(type).max)];
  const turned = wrappings(value, type).map(({ when, term }) => ({ when: all([large, when]), term, approximates }));
  return byCases(c, type, {}, [
    { when: kept, term: value.term },
    { when: large, term: value.term, approximates },
    ...turned,
  ]);
}

export function notScalar(c: Context, ...types: Type[]): never {
  const unknown = types.find((type) => type.kind === "unknown");
  if (unknown) throw new Unsupported(`the type ${unknown.name}`, c.flow.position);
  throw new InputError("an operand here has the wrong type", c.flow.position);
}

/** The condition that a scalar is not zero. */
export function truthOf(c: Context, value: Value): Formula {
  // Among threads an integer may travel as a pointer, which is in no block.
  if (value.kind === "pointer" && c.threads) return or(ne(value.base, 0), ne(value.offset, 0));
  if (value.kind !== "opaque") return ne(value.kind === "integer" ? value.term : value.base, 0);
  if (value.type.kind !== "floating") return notScalar(c, value.type);
  return compareFloating(c, "!=", value, { ...value, term: constant(0) });
}

/** The operands have one type. */
export function compareFloating(c: Context, operator: string, left: Value, right: Value): Formula {
  return eq(at(termsOf(computed(c, operator, [left, right], BOOL)), 0), 1);
}

function convertToOpaque(c: Context, value: Value, type: Type): Value {
  if (type.kind === "void") return { kind: "opaque", type };
  const isSame = value.kind === "opaque" && value.type.kind === type.kind;
  if (type.kind === "floating" && (isSame || value.kind === "integer")) return computed(c, "convert", [value], type);
  if (isSame && (value.term || value.source)) return { ...value, type };
  letEscape(c, value);
  return arbitrary(c, type);
}

/** An integer as a pointer or back, as a thread's argument and result often are. */
function carried(c: Context, value: Integer | Pointer, type: IntegerType | PointerType): Value {
  const word = integerType(wordBits(c.dialect.model), true);
  if (value.kind === "integer") {
    const offset = within(limitsOf(value.type), limitsOf(word))
      ? value.term
      : byCases(c, word, limitsOf(word), wrappings(value, word)).term;
    return { ...nullPointer(type as PointerType), offset };
  }
  c.threads?.unmodelledIf(ne(value.base, 0), "a cast of an object's address to an integer");
  return convert(c, integer(word, value.offset, limitsOf(word)), type);
}

export function convert(c: Context, value: Value, type: Type): Value {
  if (type.kind === "unknown") throw new Unsupported(`the type ${type.name}`, c.flow.position);
  if (type.kind !== "integer" && type.kind !== "pointer") return convertToOpaque(c, value, type);
  if (type.kind === "integer" && type.bits === BOOL.bits) {
    const isBit = value.kind === "integer" && within(value.range, limitsOf(BOOL));
    return isBit ? { ...value, type } : indicator(c, truthOf(c, value), type);
  }
  if (value.kind === "opaque") {
    return value.type.kind === "floating" ? computed(c, "convert", [value], type) : notScalar(c, value.type);
  }
  if (value.kind === "integer" && type.kind === "integer") return convertInteger(c, value, type);
  if (value.kind === "pointer" && type.kind === "pointer") return { ...value, type };
  if (termsOf(value).every((term) => isConstant(term) && term.constant === 0n)) {
    return type.kind === "pointer" ? nullPointer(type) : literal(0, type);
  }
  if (c.threads) return carried(c, value, type);
  letEscape(c, value);
  return arbitrary(c, type, "a cast between a pointer and an integer");
}

export function toInteger(c: Context, value: Value, type: IntegerType): Integer {
  return convert(c, value, type) as Integer;
}
