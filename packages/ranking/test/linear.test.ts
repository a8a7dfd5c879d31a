import { Cube, cover, image, tidy } from "@proofspace/analysis";
import {
  add,
  all,
  and,
  at,
  comparison,
  conjuncts,
  divide,
  evaluate,
  evaluateTerm,
  multiply,
  or,
  parseFormula,
  parseTerm,
  remainder,
  showFormula,
  showTerm,
} from "@proofspace/logic";
import { execute } from "@proofspace/program";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Farkas, known } from "../src/index.ts";
import { convexFormula, linearStep, linearTerm, NAMES, STATES, step, withSolver } from "./loops.ts";

const meter = { charge() {} };
const everything = Cube.everything(meter);
const cubeOf = (text: string) => everything.meet(conjuncts(parseFormula(text)));

describe("a cube", () => {
  test("rounds a rational minimum up, and has none where the term is unbounded", () => {
    const cube = cubeOf("2*x + y >= 3 && x + 2*y >= 4");
    expect(cube?.minimum(parseTerm("x + y"))).toBe(3n);
    expect(cube?.minimum(parseTerm("x"))).toBeUndefined();
    expect(cubeOf("x > y && y > z && z > x")).toBeUndefined();
  });

  test("is exact beyond 64 bits", () => {
    const big = 10n ** 30n;
    expect(cubeOf(`x >= ${big}*y + 1 && y >= ${big}`)?.minimum(parseTerm("x"))).toBe(big * big + 1n);
  });

  test("finds the minimum that Z3 finds by Farkas' lemma", () => {
    let bounded = 0;
    withSolver((solver) => {
      const farkas = new Farkas(solver);
      const agrees = fc.property(convexFormula, linearTerm, (formula, term) => {
        const cube = everything.meet(conjuncts(formula));
        if (!cube) return void expect(solver.check(formula)).toBe("unsat");
        const holds = (shift: bigint) => farkas.solve(farkas.implies(cube, known(add(term, shift)))) !== undefined;
        const provable = holds(1000n);
        const least = cube.minimum(term);
        expect(provable).toBe(least !== undefined);
        if (least === undefined) return;
        bounded++;
        expect([holds(1n - least), holds(-1n - least)]).toEqual([true, false]);
        expect(STATES.every((state) => !evaluate(formula, state) || evaluateTerm(term, state) >= least)).toBe(true);
      });
      fc.assert(agrees, { seed: 1, numRuns: 200 });
    });
    expect(bounded).toBeGreaterThan(30);
  });
});

describe("a cover", () => {
  const operation = fc
    .tuple(fc.constantFrom(multiply, divide, remainder), linearTerm, linearTerm, linearTerm)
    .map(([apply, left, right, rest]) => add(apply(left, right), rest));
  const atom = fc
    .tuple(fc.constantFrom<">=" | "==" | "!=">(">=", "==", "!="), fc.oneof(operation, linearTerm))
    .map(([kind, term]) => comparison(kind, term));

  test("holds every integer solution, with its quotients, remainders and products", () => {
    const covers = fc.property(
      convexFormula,
      atom,
      atom,
      operation,
      fc.constantFrom(1, 3, 16),
      (convex, a, b, term, limit) => {
        const formula = and(convex, or(a, b));
        const cubes = cover(everything, formula, [term], limit).map(({ constraints }) => all(constraints));
        expect(cubes.length).toBeLessThanOrEqual(limit);
        return STATES.every((state) => !evaluate(formula, state) || cubes.some((cube) => evaluate(cube, state)));
      },
    );
    fc.assert(covers, { seed: 2, numRuns: 800 });
  });

  test.each([
    ["x >= 1", "x / 2 < x"],
    ["x >= 1 && y >= 2", "x / y < x"],
    ["y >= 1", "x % y < y"],
    ["x >= 0 && x < y", "(x + 1) % y == x + 1 || (x + 1) % y == 0"],
    ["x >= 2", "x * x > x"],
    ["x >= 1 && y >= 2", "x * y > x"],
    ["2*x >= y && 2*x <= y + 1 && y >= 1", "x >= 1"],
  ])("of %s entails %s", (premise, claim) => {
    const conclusion = parseFormula(claim);
    const terms = conjuncts(conclusion).flatMap((part) => ("operands" in part ? part.operands : [part]));
    const cubes = cover(
      everything,
      parseFormula(premise),
      terms.flatMap((part) => ("term" in part ? [part.term] : [])),
    );
    expect(cubes.length).toBeGreaterThan(0);
    expect(cubes.every((cube) => cube.entails(conclusion))).toBe(true);
  });
});

describe("an image", () => {
  test("holds every state after the step", () => {
    const holds = fc.property(linearStep, fc.subarray(NAMES), (transition, kept) => {
      const cube = everything.meet(conjuncts(transition.guard));
      const facts = all(image(cube?.constraints ?? [], transition.updates, new Set(kept), meter));
      return STATES.map((state) => execute(transition, state, [])).every((next) => !next || evaluate(facts, next));
    });
    fc.assert(holds, { seed: 3, numRuns: 300 });
  });

  test("keeps what passes through a forgotten variable", () => {
    const { constraints } = cubeOf("x < y && y < z") as Cube;
    const facts = image(constraints, new Map([["x", parseTerm("x + 1")]]), new Set(["x", "z"]), meter);
    expect(facts.map((fact) => showFormula(fact))).toEqual(["z > x"]);
  });
});

test("tidying solves for temporaries, and drops the tests that a choice can always pass", () => {
  const tidied = tidy(step("t == x + 1 && u != 0 && v > y", { x: "t", y: "v", t: "0" }), new Set(NAMES));
  expect(tidied.choices).toBe(1);
  expect(showFormula(tidied.guard)).toBe("?0 > y");
  expect([...tidied.updates].map(([name, value]) => `${name} = ${showTerm(value)}`)).toEqual(["x = x + 1", "y = ?0"]);
  expect(at(conjuncts(tidy(step("2*t == x", {}), new Set(NAMES)).guard), 0).kind).toBe("==");
});
