import type { Fraction } from "@proofspace/analysis";
import { at, gcd, lcm, type Sexp, scale, sum, type Term } from "@proofspace/logic";
import type { Template } from "./template.ts";

/** Z3 writes a rational as `2.0`, `(- 2.0)` or `(/ 2.0 3.0)`. */
function fractionOf(value: Sexp): Fraction {
  if (typeof value === "string") return [BigInt(value.replace(/\.0$/, "")), 1n];
  const [numerator, denominator] = fractionOf(at(value, 1));
  if (value[0] === "-") return [-numerator, denominator];
  const [above, below] = fractionOf(at(value, 2));
  return [numerator * below, denominator * above];
}

/** Exact values of the unknowns. One that no constraint mentions is 0. */
export class Solution {
  /** The values, each times `denominator`. */
  private readonly values: ReadonlyMap<string, bigint>;
  private readonly denominator: bigint;

  constructor(values: ReadonlyMap<string, Fraction>) {
    const fractions = [...values];
    this.denominator = fractions.reduce((common, [, [, below]]) => lcm(common, below), 1n);
    this.values = new Map(fractions.map(([name, [above, below]]) => [name, (above * this.denominator) / below]));
  }

  /** From Z3's reply to `get-value`. */
  static read(pairs: readonly Sexp[]): Solution {
    return new Solution(new Map(pairs.map((pair) => [pair[0] as string, fractionOf(pair[1] as Sexp)])));
  }

  private scaled(weight: Term): bigint {
    let total = weight.constant * this.denominator;
    for (const { key, coefficient } of weight.summands) total += coefficient * (this.values.get(key) ?? 0n);
    return total;
  }

  /** Of a linear term over the unknowns. */
  isZero(weight: Term): boolean {
    return this.scaled(weight) === 0n;
  }

  /** The template's value, times a positive factor that is the same for every template. */
  multipleOf(template: Template): Term {
    return sum(template.map(({ weight, term }) => scale(this.scaled(weight), term)));
  }

  /** The templates' values, all times the least positive factor that makes their coefficients integers. */
  terms(templates: readonly Template[]): Term[] {
    const terms = templates.map((template) => this.multipleOf(template));
    const numbers = terms.flatMap((term) => [term.constant, ...term.summands.map(({ coefficient }) => coefficient)]);
    const common = numbers.reduce(gcd, 0n) || 1n;
    return terms.map((term) => ({
      constant: term.constant / common,
      summands: term.summands.map((summand) => ({ ...summand, coefficient: summand.coefficient / common })),
    }));
  }
}
