import { at, comparisonsOf, lcm, type Summand } from "@proofspace/logic";
import type { Step } from "@proofspace/program";
import { LONGEST_PERIOD } from "../budgets.ts";
import type { Part } from "./machine.ts";

/** Names each part of a state. States whose parts have the same names are taken for the same. */
export type View = (parts: readonly Part[]) => readonly (number | string)[];

export const exactView: View = (parts) => parts.map(({ id }) => id);

function divisorsOf({ operation }: Summand): bigint[] {
  if (!operation) return [];
  const inner = operation.operands.flatMap(({ summands }) => summands.flatMap(divisorsOf));
  return operation.operator === "%" ? [at(operation.operands, 1).constant || 1n, ...inner] : inner;
}

/**
 * Keeps the order of all values and 0, the small gaps between them, and the remainders that the program takes.
 * Counters that grow for ever then come back to the same view, and a cycle of views suggests a loop that can repeat.
 */
export function blurredView(steps: readonly Step[], sharpness: number): View {
  const terms = steps.flatMap(({ guard, updates }) => [
    ...comparisonsOf(guard).map(({ term }) => term),
    ...updates.values(),
  ]);
  const period = terms
    .flatMap(({ summands }) => summands.flatMap(divisorsOf))
    .reduce((common, divisor) => (lcm(common, divisor) <= LONGEST_PERIOD ? lcm(common, divisor) : common), 1n);
  const wide = BigInt(sharpness);
  return (parts) => {
    const sorted = [...new Set([0n, ...parts.flatMap(({ values }) => [...values.values()])])].sort((a, b) =>
      a < b ? -1 : 1,
    );
    const places = [0];
    for (let index = 1; index < sorted.length; index++) {
      const gap = at(sorted, index) - at(sorted, index - 1);
      places.push(at(places, index - 1) + Number(gap <= wide ? gap : wide + ((gap - wide) % period)));
    }
    const zero = at(places, sorted.indexOf(0n));
    const placeOf = new Map(sorted.map((value, index) => [value, at(places, index) - zero]));
    return parts.map(
      ({ location, values }) =>
        `${location}:${[...values].map(([name, value]) => `${name.endsWith("]") ? name : ""}${placeOf.get(value)}`)}`,
    );
  };
}
