import type { Fraction } from "@proofspace/analysis";
import { gcd, lcm, scale, sum, type Term } from "@proofspace/logic";
import type { Template } from "./template.ts";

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
