import { startZ3 } from "@proofspace/logic/node";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import * as L from "../src/index.ts";

const solver = new L.Solver(await startZ3());
afterAll(() => solver.close());
const seeded = { seed: 7, numRuns: 300 };

/** A state for the reference semantics, which has no normal form and no substitution. */
interface World {
  readonly numbers: Readonly<Record<string, bigint>>;
  readonly a: (index: bigint) => bigint;
}
type Meant<T, V> = readonly [T, (world: World) => V];
const small = fc.bigInt(-2n, 3n);
const names = fc.constantFrom("x", "y", "forall");
const A = L.variable("a");
const bound = (world: World, name: string, value: bigint) => ({
  ...world,
  numbers: { ...world.numbers, [name]: value },
});

function terms(depth: number): fc.Arbitrary<Meant<L.Term, bigint>> {
  const leaf = fc.oneof(
    small.map((value) => [L.constant(value), () => value] as const),
    names.map((name) => [L.variable(name), (w: World) => w.numbers[name] as bigint] as const),
  );
  if (depth === 0) return leaf;
  const part = terms(depth - 1);
  return fc.oneof(
    leaf,
    fc.tuple(part, part).map(([[s, f], [t, g]]) => [L.subtract(s, t), (w: World) => f(w) - g(w)] as const),
    fc.tuple(arrays(depth - 1), part).map(([[a, f], [i, g]]) => [L.select(a, i), (w: World) => f(w)(g(w))] as const),
    fc
      .tuple(formulas(depth - 1), part, part)
      .map(([[c, h], [s, f], [t, g]]) => [L.ite(c, s, t), (w: World) => (h(w) ? f(w) : g(w))] as const),
  );
}

function arrays(depth: number): fc.Arbitrary<Meant<L.Term, World["a"]>> {
  const leaf = fc.constant([A, (w: World) => w.a] as const);
  if (depth === 0) return leaf;
  const [array, part] = [arrays(depth - 1), terms(depth - 1)];
  const stored = fc.tuple(array, part, part).map(([[a, f], [i, g], [v, h]]) => {
    const meaning = (w: World) => (k: bigint) => (k === g(w) ? h(w) : f(w)(k));
    return [L.store(a, i, v), meaning] as const;
  });
  const filled = fc.tuple(array, names, part, part).map(([[a, f], name, [high, g], [v, h]]) => {
    const meaning = (w: World) => (k: bigint) => (k >= 0n && k < g(w) ? h(bound(w, name, k)) : f(w)(k));
    return [L.fill(a, name, 0, high, v), meaning] as const;
  });
  return fc.oneof(leaf, stored, filled);
}

function formulas(depth: number): fc.Arbitrary<Meant<L.Formula, boolean>> {
  const sides = fc.tuple(terms(depth), terms(0));
  const atom = fc.oneof(
    sides.map(([[s, f], [t, g]]) => [L.ge(s, t), (w: World) => f(w) >= g(w)] as const),
    sides.map(([[s, f], [t, g]]) => [L.eq(s, t), (w: World) => f(w) === g(w)] as const),
  );
  if (depth === 0) return atom;
  const part = formulas(depth - 1);
  const quantified = fc.tuple(names, terms(0), part).map(([name, [high, g], [body, f]]) => {
    const meaning = (w: World) => L.range(Math.max(0, Number(g(w)))).some((k) => f(bound(w, name, BigInt(k))));
    return [L.exists(name, 0, high, body), meaning] as const;
  });
  const either = fc
    .tuple(part, part)
    .map(([[p, f], [q, g]]) => [L.implies(p, q), (w: World) => !f(w) || g(w)] as const);
  return fc.oneof(atom, quantified, either);
}

const states = fc.tuple(small, small, small, fc.array(small, { minLength: 4, maxLength: 4 }), small).map((drawn) => {
  const [x, y, forall, cells, rest] = drawn;
  const world: World = { numbers: { x, y, forall }, a: (index) => cells[Number(index)] ?? rest };
  const listed = cells.map((value, index) => [L.cellName("a", BigInt(index)), value] as const);
  return { world, values: new Map([...Object.entries(world.numbers), ...listed, [L.restName("a"), rest]]) };
});

test("normal forms, their text and their lifted conditions keep the meaning", () => {
  fc.assert(
    fc.property(formulas(3), states, ([formula, meaning], { world, values }) => {
      const reread = L.parseFormula(L.showFormula(formula));
      for (const form of [formula, reread, L.liftConditionals(formula)]) {
        expect(L.evaluate(form, values)).toBe(meaning(world));
      }
    }),
    seeded,
  );
});

test("substitution is assignment, and captures no variable", () => {
  fc.assert(
    fc.property(formulas(3), terms(2), arrays(2), states, ([formula, meaning], [x, f], [a, g], { world, values }) => {
      const expected = meaning({ ...bound(world, "x", f(world)), a: g(world) });
      const updates = new Map(Object.entries({ x, a: L.parseTerm(L.showTerm(a)) }));
      const before = L.substitute(formula, (name) => updates.get(name));
      expect(L.evaluate(before, values)).toBe(expected);
      const next = new Map(values).set("x", f(world));
      L.assignArray(next, "a", a, values);
      expect(L.evaluate(formula, next)).toBe(expected);
    }),
    seeded,
  );
});

test("the solver never refutes what a state satisfies, and its models are right where nothing is quantified", () => {
  fc.assert(
    fc.property(formulas(2), states, ([drawn, meaning], { world }) => {
      const formula = meaning(world) ? drawn : L.not(drawn);
      const pinned = Object.entries(world.numbers).map(([name, value]) => L.eq(L.variable(name), value));
      const facts = L.quantifierFacts(formula, [L.constant(0), L.variable("x")]);
      const model = solver.model(L.and(formula, facts, ...pinned));
      expect(model).toBeInstanceOf(Map);
      if (!L.hasQuantifiedAtom(formula)) expect(L.evaluate(formula, model as L.Valuation)).toBe(true);
    }),
    { ...seeded, numRuns: 150 },
  );
});

test("quantifiers are refuted only through their instances", () => {
  const query = L.parseFormula("(forall j in range(0, n). a[j] > 0) && (exists k in range(0, n). a[k] < 0)");
  expect(solver.check(query)).toBe("sat");
  expect(solver.check(L.and(query, L.quantifierFacts(query, [])))).toBe("unsat");
});

test("an array is no integer, and an integer no array", () => {
  expect(() => solver.check(L.eq(L.store(A, 0, 1), 0))).toThrow(RangeError);
  expect(() => L.substitute(L.parseFormula("a[0] > 0"), () => L.parseTerm("x + 1"))).toThrow(RangeError);
  expect(() => L.parseTerm("select(x + 1, 0)")).toThrow(SyntaxError);
});
