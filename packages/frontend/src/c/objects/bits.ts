// `x | y` is `x + y - (x & y)` and `x ^ y` is `x + y - 2 * (x & y)`, in two's complement of any width.
import {
  add,
  and,
  at,
  constant,
  divide,
  eq,
  type Formula,
  ge,
  isConstant,
  le,
  lt,
  ne,
  not,
  range,
  remainder,
  scale,
  subtract,
  sum,
  type Term,
  TRUE,
} from "@proofspace/logic";
import type { Computation } from "../graph/edges.ts";
import { floatingResult } from "../lower/floats.ts";
import type { IntegerType } from "../lower/types.ts";
import { boundsOf } from "../lower/values.ts";
import type { Outcome } from "./memory.ts";
import type { Path } from "./path.ts";

const BIT_OPERATION = "a bit operation";
/** Where neither operand is constant, these values of each get an exact step. */
const SMALL = [0, 1, -1, 2, 3, 4].map(constant);

/** `term & mask`, with a summand for each run of ones in the mask. */
export function masked(term: Term, mask: bigint): Term {
  if (mask < 0n) return subtract(term, masked(term, ~mask));
  const runs = [...[...mask.toString(2)].reverse().join("").matchAll(/1+/g)];
  return sum(
    runs.map(({ index, 0: { length } }) => {
      const [low, high] = [1n << BigInt(index), 1n << BigInt(index + length)];
      return subtract(remainder(term, high), remainder(term, low));
    }),
  );
}

type Case = readonly [path: Path | undefined, result: Term];

/** The values of `x & y`: exact ones, and then any value within the bounds that the signs give. */
function conjunctions(path: Path, x: Term, y: Term, type: IntegerType): Case[] {
  if (isConstant(x) && isConstant(y)) return [[path, constant(x.constant & y.constant)]];
  if (isConstant(x) || isConstant(y)) return [[path, isConstant(y) ? masked(x, y.constant) : masked(y, x.constant)]];
  const special = (path.setting.precision.summarises ? [] : SMALL).flatMap((value): [Formula, Term][] => [
    [eq(y, value), masked(x, value.constant)],
    [eq(x, value), masked(y, value.constant)],
  ]);
  const exact = [[eq(x, y), x] as const, ...special].map(([test, result]): Case => [path.fork(test), result]);
  const bounds = boundsOf(path.setting.c, type);
  const both = path.choose(bounds, BIT_OPERATION);
  // The result of `|` is within the type, and is negative if an operand is.
  const either = subtract(add(x, y), both);
  if (!path.assume(and(ne(x, y), bounds.max === undefined ? TRUE : le(either, bounds.max)))) return exact;
  const signs = [
    and(ge(x, 0), ge(y, 0), ge(both, 0), le(both, x), le(both, y)),
    and(ge(x, 0), lt(y, 0), ge(both, 0), le(both, x), lt(either, 0)),
    and(lt(x, 0), ge(y, 0), ge(both, 0), le(both, y), lt(either, 0)),
    and(lt(x, 0), lt(y, 0), le(both, x), le(both, y), lt(either, 0)),
  ];
  return [...exact, ...signs.slice(0, bounds.min === 0n ? 1 : 4).map((test): Case => [path.fork(test), both])];
}

/** A shift on unbounded integers, with a case for each count. */
function shifts(path: Path, operator: string, x: Term, count: Term, type: IntegerType): Case[] {
  const [{ bits }, bounds] = [type, boundsOf(path.setting.c, type)];
  const shifted = (by: bigint) => (operator === "<<" ? scale(1n << by, x) : divide(x, 1n << by));
  const defined = and(ge(count, 0), lt(count, bits));
  const oversized = path.fork(not(defined));
  const anything: Case[] = oversized ? [[oversized, oversized.choose(bounds, BIT_OPERATION)]] : [];
  if (!path.assume(defined)) return anything;
  if (isConstant(count)) return [[path, shifted(count.constant)]];
  if (!path.setting.precision.summarises) {
    return [...anything, ...range(bits).map((by): Case => [path.fork(eq(count, by)), shifted(BigInt(by))])];
  }
  const unshifted = path.fork(eq(count, 0));
  const result = path.choose({}, BIT_OPERATION);
  const signs =
    operator === "<<"
      ? [and(ge(x, 0), ge(result, scale(2n, x))), and(lt(x, 0), le(result, scale(2n, x)))]
      : [and(ge(x, 0), ge(result, 0), le(scale(2n, result), x)), and(lt(x, 0), lt(result, 0), ge(result, x))];
  return [...anything, [unshifted, x], ...signs.map((test): Case => [path.fork(and(ne(count, 0), test)), result])];
}

function cases(path: Path, computation: Computation, operands: readonly Term[]): Case[] {
  const { operator, type, from } = computation;
  if (type.kind !== "integer" || from.kind !== "integer") {
    const known = operands.every(isConstant)
      ? floatingResult(
          computation,
          operands.map((term) => term.constant),
        )
      : undefined;
    const bounds = type.kind === "integer" ? boundsOf(path.setting.c, type) : {};
    return [[path, known === undefined ? path.choose(bounds, "floating-point arithmetic") : constant(known)]];
  }
  const [x, y] = [at(operands, 0), at(operands, 1)];
  if (operator === "<<" || operator === ">>") return shifts(path, operator, x, y, from);
  return conjunctions(path, x, y, type).map(([each, both]) => [
    each,
    operator === "&" ? both : subtract(add(x, y), scale(operator === "|" ? 1n : 2n, both)),
  ]);
}

/** An operation on bits or on floating-point numbers. */
export function compute(path: Path, computation: Computation): Outcome[] {
  const operands = computation.operands.map((term) => path.valueOf(term));
  return cases(path, computation, operands).flatMap(([each, result]) => (each ? [[each, [result]] as const] : []));
}
