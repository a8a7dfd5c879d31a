import {
  add,
  and,
  divide,
  eq,
  type Formula,
  ge,
  gt,
  le,
  lt,
  multiply,
  ne,
  negate,
  not,
  subtract,
} from "@proofspace/logic";
import { arithmetic } from "./arithmetic.ts";
import type { Context, Integer, Pointer, Value } from "./context.ts";
import { compareFloating, convert, notScalar, toInteger } from "./conversions.ts";
import { bytesIn } from "./places.ts";
import { BOOL, commonType, integerType, type Type, wordBits } from "./types.ts";
import { byCases, CHOICE, computed, indicator, inRange } from "./values.ts";

const RELATIONS = new Map(Object.entries({ "==": eq, "!=": ne, "<": lt, ">": gt, "<=": le, ">=": ge }));
const DIFFERENT_BLOCKS = "a comparison of pointers into different objects";

export function isRelation(operator: string): boolean {
  return RELATIONS.has(operator);
}

/** The type of an operation on two numbers of which one is floating. */
export function floatingType(a: Type, b: Type): Type | undefined {
  const floats = [a, b].filter((type) => type.kind === "floating");
  return floats.sort((x, y) => y.bytes - x.bytes)[0];
}

function comparePointers(c: Context, operator: string, a: Pointer, b: Pointer, offsets: Formula): Formula {
  const same = eq(a.base, b.base);
  if (operator === "==" || operator === "!=") c.equations.push({ sides: [a, b], position: c.flow.position });
  if (operator === "==") return and(same, offsets);
  if (operator === "!=") return not(and(same, not(offsets)));
  const { term } = byCases(c, BOOL, {}, [
    { when: same, term: indicator(c, offsets).term },
    { when: and(not(same), inRange(CHOICE, { min: 0n, max: 1n })), term: CHOICE, approximates: DIFFERENT_BLOCKS },
  ]);
  return eq(term, 1);
}

export function compare(c: Context, operator: string, left: Value, right: Value): Formula {
  const relation = RELATIONS.get(operator) ?? notScalar(c, left.type, right.type);
  if (left.kind === "integer" && right.kind === "integer") {
    const type = commonType(left.type, right.type);
    return relation(toInteger(c, left, type).term, toInteger(c, right, type).term);
  }
  const floating = floatingType(left.type, right.type);
  if (floating) return compareFloating(c, operator, convert(c, left, floating), convert(c, right, floating));
  const type = [left, right].find((value) => value.kind === "pointer")?.type ?? notScalar(c, left.type, right.type);
  const [a, b] = [convert(c, left, type) as Pointer, convert(c, right, type) as Pointer];
  return comparePointers(c, operator, a, b, relation(a.offset, b.offset));
}

function advance(c: Context, pointer: Pointer, count: Integer, backwards: boolean): Pointer {
  const bytes = multiply(count.term, bytesIn(c, pointer.type.target));
  return { ...pointer, length: undefined, offset: add(pointer.offset, backwards ? negate(bytes) : bytes) };
}

function distance(c: Context, a: Pointer, b: Pointer): Integer {
  return byCases(c, integerType(wordBits(c.dialect.model), true), {}, [
    { when: eq(a.base, b.base), term: divide(subtract(a.offset, b.offset), bytesIn(c, a.type.target)) },
    { when: ne(a.base, b.base), term: CHOICE, approximates: DIFFERENT_BLOCKS },
  ]);
}

/** Any binary operator but `&&`, `||` and the comma. */
export function operate(c: Context, operator: string, left: Value, right: Value): Value {
  if (isRelation(operator)) return indicator(c, compare(c, operator, left, right));
  if (left.kind === "integer" && right.kind === "integer") return arithmetic(c, operator, left, right);
  if (operator === "+" || operator === "-") {
    if (left.kind === "pointer" && right.kind === "integer") return advance(c, left, right, operator === "-");
    if (operator === "+" && left.kind === "integer" && right.kind === "pointer") return advance(c, right, left, false);
    if (operator === "-" && left.kind === "pointer" && right.kind === "pointer") return distance(c, left, right);
  }
  const type = floatingType(left.type, right.type) ?? notScalar(c, left.type, right.type);
  return computed(c, operator, [convert(c, left, type), convert(c, right, type)], type);
}
