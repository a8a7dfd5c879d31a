import { startZ3 } from "@proofspace/logic/node";
import { afterAll, describe, expect, test } from "vitest";
import * as L from "../src/index.ts";
import { LinearSession } from "../src/linear/session.ts";
import { type Lemma, type Refutation, refutes } from "../src/refutation.ts";

const z3 = new L.Solver(await startZ3());
afterAll(() => z3.close());
const byZ3 = (formula: L.Formula) => z3.assuming(formula, () => z3.checkSat());

const NO_Z3: L.Z3 = {
  newContext() {
    throw new Error("Z3 was asked");
  },
};

/** Random formulas over a few variables, about half of which have no solution. */
class Generator {
  constructor(private readonly random: L.Random) {}

  private small(bound: number): bigint {
    return BigInt(this.random.below(2 * bound + 1) - bound);
  }

  private factor(depth: number): L.Term {
    const inner = () => this.term(depth - 1);
    const operations = [
      () => L.divide(inner(), this.small(3)),
      () => L.remainder(inner(), this.small(4)),
      () => L.select(L.variable("a"), inner()),
      () => L.ite(this.formula(0, depth - 1), inner(), inner()),
      () => L.indicator(this.formula(1, depth - 1)),
    ];
    const operation = depth > 0 ? operations[this.random.below(24)] : undefined;
    return operation ? operation() : L.variable(`x${this.random.below(4)}`);
  }

  private term(depth: number): L.Term {
    const summands = L.range(1 + this.random.below(3)).map(() => L.scale(this.small(2), this.factor(depth)));
    return L.add(this.small(5), ...summands);
  }

  formula(depth: number, operations = 2): L.Formula {
    if (depth === 0) return L.at([L.ge, L.ge, L.ge, L.eq, L.ne], this.random.below(5))(this.term(operations), 0);
    const operands = L.range(2).map(() => this.formula(this.random.below(depth), operations));
    return depth % 2 === 0 ? L.some(operands) : L.all(operands);
  }

  clauses(count: number): L.Formula {
    const literal = () =>
      this.random.below(3) > 0 ? [] : L.proposition(`p${this.random.below(3)}`, this.small(1) > 0);
    return L.all(L.range(count).map(() => L.some([this.formula(2), literal()].flat())));
  }
}

const SEEDS = Number(process.env.SEEDS ?? 150);

describe("the linear search", () => {
  test("gives true models and valid refutations, and agrees with Z3, in sessions that share a premise", () => {
    const seen = { sat: 0, unsat: 0, unknown: 0 };
    for (const seed of L.range(SEEDS)) {
      const generator = new Generator(new L.Random(seed));
      const [session, premise] = [new LinearSession(), generator.clauses(8)];
      for (const query of L.range(3).map(() => L.and(generator.clauses(6), generator.formula(1)))) {
        const [decision, both] = [session.decide([premise, query], L.LINEAR_WORK), L.and(premise, query)];
        seen[typeof decision === "string" ? decision : "unsat"]++;
        if (decision === "sat") expect(L.evaluate(both, session.values([premise, query]))).toBe(true);
        if (typeof decision === "string" || L.isFalse(both)) continue;
        expect(refutes(decision, both)).toBe(true);
        if (seed % 3 === 0) expect(byZ3(both)).not.toBe("sat");
      }
    }
    expect(Math.min(seen.sat, seen.unsat)).toBeGreaterThan(SEEDS / 3);
    expect(seen.unknown).toBeLessThan(SEEDS / 3);
  });

  test.each([
    ["x == 2*y && x == 2*z + 1", "unsat"],
    ["x % 2 == 0 && (x + 1) % 2 == 0", "unsat"],
    ["3*x - 3*y + z >= 1 && 3*x - 3*y + z <= 2 && z == 0", "unsat"],
    ["x >= 0 && x <= 4294967295 && (x + 1) % 4294967296 < x", "sat"],
    ["x <= 9223372036854775807 && x >= -9223372036854775808 && x > y && y > x", "unsat"],
    ["x * y > 0 && x * y < 0", "unsat"],
    ["a[x] > a[y] && x >= y && y >= x", "unsat"],
  ])("finds that %s is %s with no Z3", (text, answer) => {
    expect(new L.Solver(NO_Z3).verify(L.parseFormula(text))).toBe(answer);
  });

  test.each([
    ["x * x == 2", "unsat"],
    ["x > 9007199254740993 && x + y < 9007199254740995 && y > 0", "unsat"],
    ["x > 9007199254740992 && x + y < 9007199254740995 && y > 0", "sat"],
  ])("leaves %s to Z3, which finds it %s", (text, answer) => {
    expect(() => new L.Solver(NO_Z3).check(L.parseFormula(text))).toThrow("Z3 was asked");
    expect(z3.check(L.parseFormula(text))).toBe(answer);
  });

  test("Z3 learns of scopes that were opened before it was needed, and forgets them with the solver", () => {
    const [square, nonlinear] = [L.parseFormula("x * x == 9"), L.parseFormula("x * x == 16")];
    z3.assuming(L.parseFormula("x < 0"), () => {
      z3.assuming(L.parseFormula("x > -4"), () => {
        expect([z3.model(square), z3.check(nonlinear)]).toEqual([new Map([["x", -3n]]), "unsat"]);
      });
      expect(z3.model(nonlinear)).toEqual(new Map([["x", -4n]]));
    });
  });
});

describe("the check of a refutation", () => {
  test("accepts none for a formula that has a solution, however a refutation of a stronger one is altered", () => {
    let tried = 0;
    for (const seed of L.range(SEEDS)) {
      const random = new L.Random(seed);
      const formula = new Generator(random).clauses(16);
      const refutation = new LinearSession().decide([formula], L.LINEAR_WORK);
      if (typeof refutation === "string") continue;
      const dropped = L.at(refutation.lemma.claims, random.below(refutation.lemma.claims.length));
      const weaker = L.all(L.conjuncts(formula).filter((part) => L.formulaKey(part) !== L.formulaKey(dropped.formula)));
      if (new LinearSession().decide([weaker], L.LINEAR_WORK) !== "sat") continue;
      const without = ({ claims, multipliers, antecedents }: Lemma, depth: number): Lemma => ({
        claims: claims.filter((claim) => claim !== dropped),
        multipliers: multipliers?.filter((_, index) => claims[index] !== dropped),
        antecedents: depth > 0 ? antecedents?.map((lemma) => without(lemma, depth - 1)) : antecedents,
      });
      for (const lemma of [refutation.lemma, ...[0, 1, 3].map((depth) => without(refutation.lemma, depth))]) {
        expect(refutes({ ...refutation, lemma }, weaker)).toBe(false);
      }
      tried++;
    }
    expect(tried).toBeGreaterThan(SEEDS / 10);
  });

  const adding = (text: string, multipliers: number[]): [Refutation, L.Formula] => {
    const formula = L.parseFormula(text);
    const claims = L.conjuncts(formula).map((part) => ({ formula: part, holds: false }));
    return [{ lemma: { claims, multipliers }, defined: [], compared: [] }, formula];
  };

  test.each([
    ["x >= 1 && x <= 0", [1, 1], true],
    ["x >= 1 && x <= 1", [1, 1], false],
    ["x >= 1 && x >= 2", [-1, 1], false],
    ["x >= 1 && y <= 0", [1, 1], false],
    ["x != 1 && x <= 0", [1, 1], false],
  ])("adds up %s with %j: %s", (text, multipliers, isValid) => {
    expect(refutes(...adding(text, multipliers))).toBe(isValid);
  });

  test("refuses a lemma that rests on itself", () => {
    const antecedents: Lemma[] = [];
    const lemma = { claims: [], antecedents };
    antecedents.push(lemma);
    expect(refutes({ lemma, defined: [], compared: [] }, L.TRUE)).toBe(false);
  });
});
