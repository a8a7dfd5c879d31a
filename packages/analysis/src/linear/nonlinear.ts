import {
  abs,
  add,
  and,
  at,
  divide,
  eq,
  type Formula,
  factorOf,
  ge,
  isConstant,
  le,
  lt,
  multiply,
  negate,
  OPERATORS,
  type Operation,
  scale,
  subtract,
  type Term,
  termKey,
} from "@proofspace/logic";
import type { Cube } from "./cube.ts";

/** A nonlinear summand, which a cube takes for a variable. */
export interface Application extends Operation {
  readonly value: Term;
}

const productOf = (factors: readonly Term[]) => factors.reduce((product, factor) => multiply(product, factor));

/** The operations in the terms, each after those that its bounds depend on. */
export function applicationsIn(terms: readonly Term[], into = new Map<string, Application>()): Application[] {
  for (const summand of terms.flatMap((term) => term.summands)) {
    const { key, operation } = summand;
    if (!operation || into.has(key)) continue;
    const { operator, operands } = operation;
    if (!OPERATORS[operator].binds)
      applicationsIn(operator === "*" ? [at(operands, 0), productOf(operands.slice(1))] : operands, into);
    if (operator === "%" && isConstant(at(operands, 1)))
      applicationsIn([divide(at(operands, 0), at(operands, 1))], into);
    into.set(key, { ...operation, value: factorOf(summand) });
  }
  return [...into.values()];
}

/** The term less its lower bound, and its upper bound less the term: those that exist, each 0 or more. */
function margins(cube: Cube, term: Term): Term[] {
  return [term, negate(term)].flatMap((side) => {
    const least = cube.minimum(side);
    return least === undefined ? [] : [subtract(side, least)];
  });
}

/** McCormick's envelope; and for a square, that no integer lies between two neighbours. */
function ofProduct(cube: Cube, [first, ...others]: readonly Term[]): Formula[] {
  const [left, right] = [first as Term, productOf(others)];
  const envelope = margins(cube, left).flatMap((a) => margins(cube, right).map((b) => ge(multiply(a, b), 0)));
  if (termKey(left) !== termKey(right)) return envelope;
  return [...envelope, ...[-2, -1, 0, 1].map((k) => ge(multiply(subtract(left, k), subtract(left, k + 1)), 0))];
}

function ofQuotient(cube: Cube, quotient: Term, dividend: Term, divisor: Term): Formula[] {
  if (isConstant(divisor)) {
    const rest = subtract(dividend, scale(divisor.constant, quotient));
    return [ge(rest, 0), lt(rest, abs(divisor.constant))];
  }
  const least = cube.minimum(divisor) ?? -1n;
  if (least < 0n) return [];
  if (cube.entails(ge(dividend, 0))) return [ge(quotient, 0), le(scale(least || 1n, quotient), dividend)];
  if (!cube.entails(le(dividend, 0))) return [];
  return [le(quotient, 0), ge(scale(least || 1n, quotient), subtract(dividend, least > 0n ? least - 1n : 0n))];
}

function ofRemainder(cube: Cube, rest: Term, dividend: Term, divisor: Term): Formula[] {
  if (isConstant(divisor)) return [eq(add(scale(divisor.constant, divide(dividend, divisor)), rest), dividend)];
  const natural = cube.entails(ge(dividend, 0)) ? [ge(rest, 0), le(rest, dividend)] : [];
  const size = [divisor, negate(divisor)].find((side) => cube.entails(ge(side, 1)));
  if (!size) return natural;
  const wraps = cube.entails(ge(dividend, size)) ? [le(add(rest, size), dividend)] : [];
  return [ge(rest, 0), lt(rest, size), ...natural, ...wraps];
}

/** For a remainder that wraps round at most once, as an index into a ring does: the cases that it does and does not. */
function wrappings(cube: Cube, { operator, operands, value }: Application): Formula[][] | undefined {
  if (operator !== "%") return undefined;
  const [dividend, divisor] = [at(operands, 0), at(operands, 1)];
  if (!cube.entails(and(ge(dividend, 0), lt(dividend, scale(2n, divisor))))) return undefined;
  return [
    [lt(dividend, divisor), eq(value, dividend)],
    [ge(dividend, divisor), eq(value, subtract(dividend, divisor))],
  ];
}

/** Linear facts of an operation's value that hold at every integer point of the cube. */
function boundsOf(cube: Cube, { operator, operands, value }: Application): Formula[] {
  if (operator === "*") return ofProduct(cube, operands);
  if (OPERATORS[operator].isIndicator) return [ge(value, 0), le(value, 1)];
  if (operator !== "/" && operator !== "%") return [];
  return (operator === "/" ? ofQuotient : ofRemainder)(cube, value, at(operands, 0), at(operands, 1));
}

/** Cubes that cover this one and bound an operation's value: just one, unless `mayCut`. */
export function bounding(cube: Cube, application: Application, mayCut: boolean): Cube[] {
  const bounds = boundsOf(cube, application);
  const cases = (mayCut && wrappings(cube, application)) || [[]];
  return cases.flatMap((facts) => cube.meet([...bounds, ...facts]) ?? []);
}
