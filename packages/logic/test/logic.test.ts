import { startZ3 } from "@proofspace/logic/node";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import * as L from "../src/index.ts";

const solver = new L.Solver(await startZ3());
afterAll(() => solver.close());
const seeded = { seed: 1, numRuns: 300 };

/** A term beside its meaning, computed with no normal form. */
type Meant<T, V> = readonly [T, (values: L.Valuation) => V];
const NAMES = ["x", "and", "__proto__"];
const floorDivide = (a: bigint, b: bigint) => BigInt(Math.floor(Number(a) / Number(b)));
const quotient = (a: bigint, b: bigint) => (b === 0n ? 0n : b > 0n ? floorDivide(a, b) : -floorDivide(a, -b));
const OPERATORS = [
  [L.add, (a: bigint, b: bigint) => a + b],
  [L.subtract, (a: bigint, b: bigint) => a - b],
  [L.multiply, (a: bigint, b: bigint) => a * b],
  [L.divide, quotient],
  [L.remainder, (a: bigint, b: bigint) => a - b * quotient(a, b)],
] as const;
const RELATIONS = [
  [L.ge, (a: bigint, b: bigint) => a >= b],
  [L.lt, (a: bigint, b: bigint) => a < b],
  [L.eq, (a: bigint, b: bigint) => a === b],
  [L.ne, (a: bigint, b: bigint) => a !== b],
] as const;
const small = fc.bigInt(-4n, 4n);

function terms(depth: number): fc.Arbitrary<Meant<L.Term, bigint>> {
  const leaf = fc.oneof(
    small.map((value) => [L.constant(value), () => value] as const),
    fc.constantFrom(...NAMES).map((name) => [L.variable(name), (v: L.Valuation) => v.get(name) ?? 0n] as const),
  );
  if (depth === 0) return leaf;
  const node = fc
    .tuple(fc.constantFrom(...OPERATORS), terms(depth - 1), terms(depth - 1))
    .map(([[build, mean], [a, f], [b, g]]) => [build(a, b), (v: L.Valuation) => mean(f(v), g(v))] as const);
  return fc.oneof(leaf, node, node);
}

function formulas(depth: number): fc.Arbitrary<Meant<L.Formula, boolean>> {
  const atom = fc
    .tuple(fc.constantFrom(...RELATIONS), terms(depth === 0 ? 1 : 2), terms(1))
    .map(([[build, mean], [a, f], [b, g]]) => [build(a, b), (v: L.Valuation) => mean(f(v), g(v))] as const);
  if (depth === 0) return atom;
  const pair = fc.tuple(formulas(depth - 1), formulas(depth - 1));
  return fc.oneof(
    atom,
    pair.map(([[a, f], [b, g]]) => [L.and(a, b), (v: L.Valuation) => f(v) && g(v)] as const),
    pair.map(([[a, f], [b, g]]) => [L.implies(a, b), (v: L.Valuation) => !f(v) || g(v)] as const),
  );
}

const valuations = fc.tuple(small, small, small).map((values) => new Map(NAMES.map((n, i) => [n, L.at(values, i)])));

describe("normal forms", () => {
  test("keep the meaning of a formula, simplified or not", () => {
    const property = fc.property(formulas(3), valuations, ([formula, meaning], values) => {
      expect(L.evaluate(formula, values)).toBe(meaning(values));
      expect(L.evaluate(L.simplify(formula), values)).toBe(meaning(values));
    });
    fc.assert(property, { ...seeded, numRuns: 5000 });
  });

  test("substitution is evaluation in the changed state", () => {
    const property = fc.property(formulas(2), terms(2), valuations, ([formula, meaning], [term, value], values) => {
      const substituted = L.substitute(formula, (name) => (name === "x" ? term : undefined));
      expect(L.evaluate(substituted, values)).toBe(meaning(new Map([...values, ["x", value(values)]])));
    });
    fc.assert(property, seeded);
  });

  test("text parses back to the same formula", () => {
    const property = fc.property(formulas(3), terms(3), ([formula], [term]) => {
      expect(L.formulaKey(L.parseFormula(L.showFormula(formula)))).toBe(L.formulaKey(formula));
      expect(L.parseTerm(L.showTerm(term))).toEqual(term);
    });
    fc.assert(property, { ...seeded, numRuns: 3000 });
  });

  test.each(["x +", "x > 0) (assert false", "x && y", "|x| > 0", "(".repeat(5000)])("refuses %.20s", (text) => {
    expect(() => L.parseFormula(text)).toThrow(SyntaxError);
  });
});

describe("the solver", () => {
  test("agrees with evaluation", () => {
    const property = fc.property(formulas(2), valuations, ([formula, meaning], values) => {
      const state = L.all([...values].map(([name, value]) => L.eq(L.variable(name), value)));
      expect(solver.assuming(state, () => solver.check(formula))).toBe(meaning(values) ? "sat" : "unsat");
    });
    fc.assert(property, seeded);
  });

  test("is exact beyond 2^53", () => {
    expect(solver.model(L.parseFormula("x + 9007199254740993 == 0"))).toEqual(new Map([["x", -9007199254740993n]]));
  });

  test("finds the candidates that follow", () => {
    const candidates = ["x >= 2", "x >= 3", "y >= 0", "x != y"].map(L.parseFormula);
    expect(solver.consequences(L.parseFormula("x > y && y > 0"), candidates)).toEqual([true, false, true, true]);
    // With a candidate that is plainly false, the first query does not mention the others.
    expect(solver.consequences(L.parseFormula("x > y && y > 0"), [L.FALSE, ...candidates])).toEqual([
      false,
      true,
      false,
      true,
      true,
    ]);
  });

  test("finds a core", () => {
    const guarded = (name: string, text: string) => L.implies(L.proposition(name), L.parseFormula(text));
    const formula = L.and(guarded("a", "x > 0"), guarded("b", "y > 0"), guarded("c", "x < 0"));
    expect(solver.core(formula, ["a", "b", "c"])).toEqual(["a", "c"]);
  });

  test("gives up when a budget is spent, and works afterwards", () => {
    const hard = L.parseFormula("x*x*x + y*y*y == z*z*z && x > 0 && y > 0");
    expect(solver.within(20_000, () => solver.check(hard))).toBeUndefined();
    expect(solver.check(L.parseFormula("x > y && y > z && z > x"))).toBe("unsat");
  });

  test("does not take a variable's name for an error", () => {
    expect(solver.model(L.parseFormula("unsupported == 1"))).toEqual(new Map([["unsupported", 1n]]));
  });

  test("is sent nested divisions in proportion to their size", () => {
    const nested = L.parseTerm(`${"x / (".repeat(60)}y${")".repeat(60)}`);
    expect(new L.SmtWriter().term(nested).length).toBeLessThan(5000);
  });

  test("never reads an error as an answer", () => {
    expect(() => solver.send("(assert nonsense)")).toThrow(L.SolverError);
  });
});

test("a fraction is no coefficient, while a quotient stays one", () => {
  for (const text of ["1/2*x", "x*(3/2)", "y - 1/2*x"]) expect(() => L.parseTerm(text)).toThrow("is a fraction");
  expect(() => L.parseTerm("0.5*x")).toThrow("must be whole");
  expect(["7/2", "4/2*x", "x*1/2"].map((text) => L.showTerm(L.parseTerm(text)))).toEqual(["3", "2*x", "x / 2"]);
});
