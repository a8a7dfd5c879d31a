import {
  abs,
  add,
  and,
  constant,
  divide,
  eq,
  FALSE,
  type Formula,
  ge,
  isConstant,
  isFalse,
  isTrue,
  le,
  lt,
  multiply,
  ne,
  negate,
  not,
  or,
  remainder,
  subtract,
  type Term,
  TRUE,
} from "@proofspace/logic";
import type { Context, Integer } from "./context.ts";
import { toInteger, wrapped } from "./conversions.ts";
import { rangeNegation, rangeProduct, rangeSum, within } from "./ranges.ts";
import { BOOL, commonType, integerType, limitsOf, promoted } from "./types.ts";
import { boundsOf, byCases, CHOICE, computed, indicator, inRange, integer, literal, saved } from "./values.ts";

const MAX_SUMMANDS = 64;
const BIT_OPERATION = "a bit operation";

function isNegative({ term, range }: Integer): Formula {
  return within(range, { min: 0n }) ? FALSE : lt(term, 0);
}

/** Undefined behaviour may trap, so a run through it is no counterexample, even if the result is never used. */
function requireDefined(c: Context, defined: Formula, approximates: string): void {
  if (!isTrue(defined)) c.flow.step({ guard: defined }, { guard: not(defined), approximates });
}

function product(c: Context, left: Integer, right: Integer): Integer {
  const large = left.term.summands.length * right.term.summands.length > MAX_SUMMANDS;
  const [a, b] = large ? [saved(c, left) as Integer, saved(c, right) as Integer] : [left, right];
  return wrapped(c, integer(a.type, multiply(a.term, b.term), rangeProduct(a.range, b.range)));
}

/** C truncates. The logic's division is Euclidean, which is the same if the dividend is not negative. */
function division(c: Context, operator: "/" | "%", a: Integer, b: Integer): Integer {
  const apply = operator === "/" ? divide : remainder;
  const [defined, negative, bounds] = [ne(b.term, 0), isNegative(a), boundsOf(c, a.type)];
  const approximates = "a division by zero";
  requireDefined(c, defined, approximates);
  const largest = abs(b.term.constant) - 1n;
  const small = operator === "%" && isConstant(b.term) && isTrue(defined);
  return byCases(c, a.type, small ? { min: isFalse(negative) ? 0n : -largest, max: largest } : bounds, [
    { when: and(defined, not(negative)), term: apply(a.term, b.term) },
    { when: and(defined, negative), term: negate(apply(negate(a.term), b.term)) },
    { when: and(not(defined), inRange(CHOICE, bounds)), term: CHOICE, approximates },
  ]);
}

function shift(c: Context, operator: "<<" | ">>", a: Integer, count: Integer): Integer {
  const defined = inRange(count.term, { min: 0n, max: BigInt(a.type.bits - 1) });
  requireDefined(c, defined, "a shift by more than the width");
  if (isTrue(defined)) {
    const power = literal(1n << count.term.constant, a.type);
    return operator === "<<" ? product(c, a, power) : integer(a.type, divide(a.term, power.term), boundsOf(c, a.type));
  }
  if (c.dialect.objects) {
    // The result may be far outside the type, as that of a product may.
    const { term } = computed(c, operator, [a, count], integerType(a.type.bits, true)) as Integer;
    return wrapped(c, integer(a.type, term, operator === "<<" ? {} : boundsOf(c, a.type)));
  }
  const shrinks = operator === ">>" ? and(defined, not(isNegative(a))) : FALSE;
  return bounded(c, a, [and(shrinks, ge(CHOICE, 0), le(CHOICE, a.term)), not(shrinks)]);
}

/** Any value of the type of `like` for which one of the conditions holds. */
function bounded(c: Context, { type }: Integer, conditions: readonly Formula[]): Integer {
  const bounds = boundsOf(c, type);
  const cases = conditions.map((when) => and(when, inRange(CHOICE, bounds)));
  return byCases(
    c,
    type,
    bounds,
    cases.map((when) => ({ when, term: CHOICE, approximates: BIT_OPERATION })),
  );
}

/** `term & mask`, from each run of ones in the mask. */
function masked(term: Term, mask: bigint): Term {
  if (mask <= 0n) return mask === 0n ? constant(0) : subtract(term, masked(term, ~mask));
  const low = mask & -mask;
  const high = (mask + low) & -(mask + low);
  return add(subtract(remainder(term, high), remainder(term, low)), masked(term, mask - high + low));
}

function bitwise(c: Context, operator: "&" | "|" | "^", a: Integer, b: Integer): Integer {
  if (isConstant(a.term) && !isConstant(b.term)) return bitwise(c, operator, b, a);
  const [x, y] = [a.term.constant, b.term.constant];
  if (isConstant(a.term)) return literal(operator === "&" ? x & y : operator === "|" ? x | y : x ^ y, a.type);
  if (within(a.range, limitsOf(BOOL)) && within(b.range, limitsOf(BOOL))) {
    const total = add(a.term, b.term);
    return indicator(c, operator === "^" ? eq(total, 1) : ge(total, operator === "&" ? 2 : 1), a.type);
  }
  if (operator === "&" && isConstant(b.term) && y >= 0n && (y & (y + 1n)) === 0n) {
    return integer(a.type, remainder(a.term, y + 1n), { min: 0n, max: y });
  }
  if (c.threads && isConstant(b.term)) {
    const common = masked(a.term, y);
    const term = operator === "&" ? common : subtract(add(a.term, y), multiply(operator === "|" ? 1 : 2, common));
    return integer(a.type, term, operator === "&" && y >= 0n ? { min: 0n, max: y } : boundsOf(c, a.type));
  }
  if (c.dialect.objects) return computed(c, operator, [a, b], a.type) as Integer;
  const [negativeA, negativeB] = [isNegative(a), isNegative(b)];
  const natural = and(not(negativeA), not(negativeB), ge(CHOICE, 0));
  if (operator === "&") {
    const [belowA, belowB] = [le(CHOICE, a.term), le(CHOICE, b.term)];
    return bounded(c, a, [
      and(natural, belowA, belowB),
      and(not(negativeA), negativeB, ge(CHOICE, 0), belowA),
      and(negativeA, not(negativeB), ge(CHOICE, 0), belowB),
      and(negativeA, negativeB, belowA, belowB),
    ]);
  }
  const above = operator === "|" ? and(ge(CHOICE, a.term), ge(CHOICE, b.term)) : TRUE;
  return bounded(c, a, [and(natural, above, le(CHOICE, add(a.term, b.term))), or(negativeA, negativeB)]);
}

/** A binary operator on integers, other than a comparison. */
export function arithmetic(c: Context, operator: string, left: Integer, right: Integer): Integer {
  if (operator === "<<" || operator === ">>") return shift(c, operator, toInteger(c, left, promoted(left.type)), right);
  const type = commonType(left.type, right.type);
  const [a, b] = [toInteger(c, left, type), toInteger(c, right, type)];
  switch (operator) {
    case "+":
      return wrapped(c, integer(type, add(a.term, b.term), rangeSum(a.range, b.range)));
    case "-":
      return wrapped(c, integer(type, subtract(a.term, b.term), rangeSum(a.range, rangeNegation(b.range))));
    case "*":
      return product(c, a, b);
    case "/":
    case "%":
      return division(c, operator, a, b);
    case "&":
    case "|":
    case "^":
      return bitwise(c, operator, a, b);
    default:
      throw new RangeError(`${operator} is not an arithmetic operator`);
  }
}

/** `+`, `-` and `~`, which in two's complement is `-1 - x`. */
export function unaryArithmetic(c: Context, operator: string, operand: Integer): Integer {
  const type = promoted(operand.type);
  if (operator === "+") return toInteger(c, operand, type);
  const from = operator === "-" ? 0n : -1n;
  const range = rangeSum({ min: from, max: from }, rangeNegation(operand.range));
  return wrapped(c, integer(type, subtract(constant(from), operand.term), range));
}
