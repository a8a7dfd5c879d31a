// Nothing in this folder imports the prover.
import type { Expression } from "../syntax.ts";

/** False is 0 and true is 1. */
export type Values = Readonly<Record<string, number>>;

/** C rounds a quotient towards zero, and the other languages round it down. */
export type Rounding = (quotient: number) => number;

export function compute(expression: Expression, values: Values): number {
  if (typeof expression === "string") return values[expression] ?? Number.NaN;
  if (typeof expression !== "object") return Number(expression);
  const a = compute(expression[1], values);
  return expression[0] === "!" ? Number(!a) : applied(expression[0], a, compute(expression[2], values), Math.floor);
}

export function applied(operator: string, a: number, b: number, round: Rounding): number {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return round(a / b);
    case "%":
      return a - b * round(a / b);
    case "<":
      return Number(a < b);
    case "<=":
      return Number(a <= b);
    case ">":
      return Number(a > b);
    case ">=":
      return Number(a >= b);
    case "==":
      return Number(a === b);
    case "!=":
      return Number(a !== b);
    case "&&":
      return Number(a !== 0 && b !== 0);
    case "||":
      return Number(a !== 0 || b !== 0);
    default:
      throw new RangeError(`there is no operator ${operator}`);
  }
}

export function between(least: number, most: number): number[] {
  return Array.from({ length: most - least + 1 }, (_, index) => least + index);
}

export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  const [first, ...rest] = lists;
  return first ? combinations(rest).flatMap((tail) => first.map((head) => [head, ...tail])) : [[]];
}

/** Every way to give each variable a value in its range. */
export function assignments(ranges: readonly { name: string; least: number; most: number }[]): Values[] {
  const pairs = ranges.map(({ name, least, most }) => between(least, most).map((value) => [name, value] as const));
  return combinations(pairs).map((each) => Object.fromEntries(each));
}
