// The affine equations modulo a prime that all points seen so far satisfy. Granger, "Static analysis of linear
// congruence equalities among variables of a program", 1991.
import type { Setting } from "@proofspace/certificate";
import {
  at,
  comparisonsOf,
  eq,
  euclideanRemainder,
  isConstant,
  operationsIn,
  remainder,
  scale,
  subtract,
  sum,
  termVariables,
  variable,
} from "@proofspace/logic";
import { MODULI } from "../budgets.ts";
import type { Conjecture } from "./conjectures.ts";

/** For each prime worth trying, the variables that are divided by a multiple of it, or that go in such strides. */
export function moduliOf({ graph }: Setting): Map<bigint, Set<string>> {
  const found = new Map<bigint, Set<string>>();
  const note = (multiple: bigint, names: Iterable<string>) => {
    for (const prime of MODULI.filter((each) => multiple !== 0n && multiple % each === 0n && multiple ** 2n <= 1024n))
      found.set(prime, new Set([...(found.get(prime) ?? []), ...names]));
  };
  for (const { guard, updates } of graph.arcs) {
    const tests = comparisonsOf(guard).map(({ term }) => ["", term] as const);
    for (const [name, term] of [...updates, ...tests]) {
      const stride = subtract(term, variable(name));
      if (name && isConstant(stride)) note(stride.constant, [name]);
      for (const { operation } of operationsIn(term).values()) {
        const [dividend, divisor] = operation.operator === "%" ? operation.operands : [];
        if (dividend && divisor && isConstant(divisor)) note(divisor.constant, [name, ...termVariables(dividend)]);
      }
    }
  }
  return found;
}

export function congruences(variables: readonly string[], prime: bigint): Conjecture {
  const modulo = (value: bigint) => euclideanRemainder(value, prime);
  let rows: bigint[][] | undefined;
  return {
    facts(known) {
      const terms = (rows ?? []).map((row) =>
        sum([...variables.map((name, index) => scale(at(row, index), variable(name))), at(row, variables.length)]),
      );
      return terms.filter((term) => !known.fixes(term)).map((term) => eq(remainder(term, prime), 0));
    },
    admit({ values }) {
      const point = [...variables.map((name) => values.get(name) ?? 0n), 1n];
      rows ??= variables.map((_, index) => [
        ...variables.map((_, k) => (k === index ? 1n : 0n)),
        modulo(-at(point, index)),
      ]);
      const errors = rows.map((row) => modulo(row.reduce((total, value, k) => total + value * at(point, k), 0n)));
      const broken = errors.findIndex((error) => error !== 0n);
      if (broken < 0) return;
      const [pivot, error] = [at(rows, broken), at(errors, broken)];
      rows = rows
        .map((row, index) =>
          errors[index] === 0n ? row : row.map((value, k) => modulo(value * error - at(pivot, k) * at(errors, index))),
        )
        .filter((_, index) => index !== broken);
    },
  };
}
