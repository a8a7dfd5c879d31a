// IEEE 754 arithmetic, rounded to nearest and with no excess precision. A value is the 64 bits that it has as a `double`.
import type { Computation } from "../graph/edges.ts";
import { within } from "./ranges.ts";
import { limitsOf, type Type } from "./types.ts";

const EXACT_INTEGERS = { min: -(2n ** 53n), max: 2n ** 53n };

const OPERATIONS: Readonly<Record<string, (x: number, y: number) => number | boolean>> = {
  convert: (x) => x,
  negate: (x) => -x,
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "<": (x, y) => x < y,
  ">": (x, y) => x > y,
  "<=": (x, y) => x <= y,
  ">=": (x, y) => x >= y,
  "==": (x, y) => x === y,
  "!=": (x, y) => x !== y,
};

function bitsOf(value: number): bigint {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, Number.isNaN(value) ? Number.NaN : value);
  return view.getBigUint64(0);
}

function numberOf(bits: bigint): number {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

/** A `double` has more than twice the digits of a `float`, so to round an operation twice gives what once would. */
function rounded(value: number, type: Type): bigint | undefined {
  if (type.kind === "floating")
    return type.bytes > 8 ? undefined : bitsOf(type.bytes === 4 ? Math.fround(value) : value);
  if (type.kind !== "integer" || !Number.isFinite(value)) return undefined;
  const whole = BigInt(Math.trunc(value));
  return within({ min: whole, max: whole }, limitsOf(type)) ? whole : undefined;
}

/** The result on constants, unless it is undefined in C or needs a `long double`. */
export function floatingResult({ operator, type, from }: Computation, operands: readonly bigint[]): bigint | undefined {
  const isExact = (value: bigint) =>
    from.kind === "floating" ? from.bytes <= 8 : within({ min: value, max: value }, EXACT_INTEGERS);
  const [x = 0, y = 0] = operands.map((value) => (from.kind === "floating" ? numberOf(value) : Number(value)));
  const result = operands.every(isExact) ? OPERATIONS[operator]?.(x, y) : undefined;
  return result === undefined ? undefined : rounded(Number(result), type);
}

/** A decimal literal. A `float` that lies so near the middle of two that a `double` cannot tell the side is left unknown. */
export function floatingLiteral(text: string, type: Type): bigint | undefined {
  const value = /^0x/i.test(text) ? Number.NaN : Number(text.replace(/[fl]$/i, ""));
  const isSingle = type.kind === "floating" && type.bytes === 4;
  const isDoubtful = isSingle && Math.fround(value * (1 + 2 ** -50)) !== Math.fround(value * (1 - 2 ** -50));
  return Number.isNaN(value) || isDoubtful ? undefined : rounded(value, type);
}
