// A remainder by a variable that no step writes, such as `a % N`, is read as the cell `a` of an array. The solver then
// needs no nonlinear arithmetic. It is told the cell's range, its value near 0, and how the cells at two near indices differ.
import {
  add,
  and,
  at,
  eq,
  type Formula,
  ge,
  implies,
  inRange,
  nameOf,
  negate,
  or,
  scale,
  select,
  subtract,
  type Term,
  variable,
} from "@proofspace/logic";
import { type Rewriting, rewriteTerm } from "../pruning/rewriting.ts";

const PREFIX = "#remainder~";

/** The divisor, if the array holds remainders. */
export function divisorOf(array: string): string | undefined {
  return array.startsWith(PREFIX) ? array.slice(PREFIX.length) : undefined;
}

export function remainderBy(divisor: string, dividend: Term): Term {
  return select(variable(PREFIX + divisor), dividend);
}

export function remaindersAsCells(rigid: ReadonlySet<string>): Rewriting {
  const rewriting: Rewriting = ({ operator, operands }) => {
    const divisor = operator === "%" ? nameOf(at(operands, 1)) : undefined;
    return divisor && rigid.has(divisor) ? remainderBy(divisor, rewriteTerm(at(operands, 0), rewriting)) : undefined;
  };
  return rewriting;
}

export function remainderFacts(divisor: string, dividend: Term): Formula {
  const [n, remainder] = [variable(divisor), remainderBy(divisor, dividend)];
  const near = [-1n, 0n, 1n].map((times) => {
    const low = scale(times, n);
    return implies(inRange(dividend, low, add(low, n)), eq(remainder, subtract(dividend, low)));
  });
  return and(implies(ge(n, 1), inRange(remainder, 0, n)), ...near);
}

/** If two dividends are at most the divisor apart, their remainders differ as they do, give or take the divisor. */
export function remainderGap(divisor: string, first: Term, second: Term): Formula {
  const [n, gap] = [variable(divisor), subtract(first, second)];
  const excess = subtract(subtract(remainderBy(divisor, first), remainderBy(divisor, second)), gap);
  return implies(
    and(ge(n, 1), inRange(gap, negate(n), add(n, 1))),
    or(eq(excess, 0), eq(excess, n), eq(excess, negate(n))),
  );
}
