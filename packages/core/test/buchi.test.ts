import {
  type Buchi,
  checkEvidence,
  type Evidence,
  initialGoals,
  type PruningProof,
  Setting,
} from "@proofspace/certificate";
import { and, at, not, parseFormula, parseTerm, type Term } from "@proofspace/logic";
import { after, type Question, type Transition } from "@proofspace/program";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pathCondition } from "../../analysis/src/paths.ts";
import { hole } from "../../pruning/src/tactic.ts";
import { interpolate } from "../src/algorithm/interpolants.ts";
import { buchiEngine, closeSketch } from "../src/buchi/engine.ts";
import { runInline, withBench } from "./inline.ts";
import { benchmark, questionOf } from "./questions.ts";

const decide = (question: Question, work?: number) => runInline(buchiEngine, question, { strategy: "lassos", work });
const sequential = (text: string) => questionOf(`threads 1\nglobal int x, y\n${text}`);

describe("Algorithm 1 with the Büchi rule", () => {
  test.each([
    ["peterson-mutual-exclusion", "YES"],
    ["dekker", "YES"],
    ["producer-consumer", "YES"],
    ["token-ring", "YES"],
    ["opposite-counters", "YES"],
    ["alternating-flag", "YES"],
    ["first-iteration", "NO"],
    ["sleeping-consumer", "NO"],
  ])("finds that %s is %s", async (name, answer) => {
    expect((await decide(await benchmark(`parameterized/${name}.prog`))).answer).toBe(answer);
  });

  test("proves the ticket lock for two threads, and refutes it without fairness", async () => {
    expect((await decide(await benchmark("parameterized/ticket-lock.prog", { threads: 2 }))).answer).toBe("YES");
    expect((await decide(await benchmark("parameterized/ticket-any-scheduler.prog", { threads: 2 }))).answer).toBe(
      "NO",
    );
  });

  test.each([
    ["a lexicographic rank", "while (x > 0 && y > 0):\n  if (*): y--\n  else:\n    x--\n    y = nondet()"],
    ["a multiphase rank", "while (x > 0):\n  x += y\n  y--"],
    ["a rank that rises on the way", "while (x > 0):\n  x -= 3\n  x += 1\n  x -= 1\n  x += 2"],
    ["a supporting invariant", "assume y > 0\nwhile (x > 0):\n  x -= y\n  y++"],
  ])("finds %s", async (_, text) => {
    expect((await decide(await sequential(text))).answer).toBe("YES");
  });

  test("finds the one input on which an assertion fails", async () => {
    expect((await decide(await sequential("y = nondet()\nassert 3 * x + y != 1000003 || y != 7 * x + 3"))).answer).toBe(
      "NO",
    );
  });

  test("closes a goal that pruning leaves, and offers its rank", async () => {
    const question = await sequential("while (x > 0): x--");
    const preparation = { tracking: "all", splits: [], invariants: [] } as const;
    const sketch = initialGoals(new Setting(question, preparation)).map((goal) => hole(goal));
    const ranks: Term[] = [];
    const terms = { brief: true, onRank: (rank: Term) => ranks.push(rank) };
    expect((await runInline((search) => closeSketch(search, preparation, sketch, terms), question)).answer).toBe("YES");
    expect(ranks.map(({ summands }) => summands)).toEqual([parseTerm("x").summands]);
  });

  test("does not prove a program whose every lasso ends, but which runs for ever", async () => {
    const question = await benchmark("parameterized/nested-growing-loop.prog");
    expect((await decide(question, 1_500_000)).answer).toBe("MAYBE");
  });
});

describe("the checker of the Büchi rule", () => {
  const COUNTDOWN = "while (x > 0):\n  x--\n  y++";

  function judge(question: Question, evidence: Evidence): string {
    const judgement = withBench(({ solver }) => checkEvidence(question, evidence, solver));
    return "cause" in judgement ? judgement.cause : "valid";
  }

  async function proofOf(text: string) {
    const proof = (await decide(await sequential(text))).evidence as PruningProof;
    const rule = at(proof.rules, 0) as Buchi;
    return { rule, altered: (change: Partial<Buchi>): Evidence => ({ ...proof, rules: [{ ...rule, ...change }] }) };
  }

  test("rejects a triple that is not valid", async () => {
    const { altered } = await proofOf(COUNTDOWN);
    expect(judge(await sequential(COUNTDOWN), altered({}))).toBe("valid");
    expect(judge(await sequential(COUNTDOWN.replace("x--", "x++")), altered({}))).toMatch(/valid Hoare triple/);
  });

  test("rejects another rank than its triples are about, or one that reads its own ghost", async () => {
    const [question, { rule, altered }] = [await sequential(COUNTDOWN), await proofOf(COUNTDOWN)];
    const withPhase = (text: string) =>
      altered({ modules: rule.modules.map((one) => ({ ...one, phases: [parseTerm(text)] })) });
    expect(judge(question, withPhase("y"))).toMatch(/cannot say that a rank has fallen/);
    expect(judge(question, withPhase("x + old~1"))).toMatch(/a rank reads old~1/);
  });

  test("rejects a rank that falls again and again, but is reset in between", async () => {
    const inner = "while (x > 0): x--";
    const { rule, altered } = await proofOf(`x = nondet()\n${inner}`);
    const repeated = await sequential(`while (true):\n  x = nondet()\n  ${inner}`);
    expect(rule.modules).not.toEqual([]);
    expect(judge(repeated, altered({}))).toMatch(/leave a run/);
  });
});

test("interpolants lead along each infeasible path from true to false", () => {
  const name = fc.constantFrom("x", "y", "z");
  const term = fc
    .tuple(
      fc.constantFrom("", "2*", "-"),
      name,
      fc.constantFrom("", " + y", " % 2", " + ?0"),
      fc.integer({ min: -2, max: 2 }),
    )
    .map(([factor, read, more, offset]) => `${factor}${read}${more} + ${offset}`);
  const step = fc.oneof(
    fc
      .tuple(name, fc.constantFrom(">", "==", "!=", "<="), term)
      .map((parts) => ({ guard: parts.join(" "), updates: [] })),
    fc.tuple(name, fc.oneof(term, fc.constantFrom("0", "1"))).map((update) => ({ guard: "true", updates: [update] })),
  );
  const paths = fc.sample(fc.array(step, { minLength: 6, maxLength: 12, size: "max" }), { seed: 1, numRuns: 120 });
  let [infeasible, explained] = [0, 0];
  withBench((bench) => {
    for (const steps of paths) {
      const path = steps.map(
        ({ guard, updates }): Transition => ({
          guard: parseFormula(guard),
          updates: new Map(updates.map(([target, value]) => [target, parseTerm(value)])),
          choices: 1,
        }),
      );
      infeasible += Number(bench.solver.check(pathCondition(path)) === "unsat");
      const { interpolants } = interpolate(path, bench, new Set(["z"])) ?? {};
      if (!interpolants) continue;
      explained++;
      expect([interpolants[0], interpolants[path.length]]).toEqual(["true", "false"].map(parseFormula));
      for (const [position, taken] of path.entries()) {
        const broken = and(at(interpolants, position), taken.guard, not(after(taken, at(interpolants, position + 1))));
        expect(bench.solver.check(broken)).toBe("unsat");
      }
    }
  });
  expect(infeasible).toBeGreaterThan(30);
  expect(explained).toBeGreaterThan(0.9 * infeasible);
});
