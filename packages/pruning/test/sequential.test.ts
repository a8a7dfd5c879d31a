import { checkEvidence, type PruningProof, type Rule } from "@proofspace/certificate";
import { at, parseFormula, parseTerm, Random, range, showFormula } from "@proofspace/logic";
import { execute, type Program, type Question } from "@proofspace/program";
import { type Plugin, Portfolio, type Termination } from "@proofspace/ranking";
import { describe, expect, test } from "vitest";
import { sequentialPruning } from "../../core/src/strategy.ts";
import { runInline, withBench } from "../../core/test/inline.ts";
import { benchmark, questionOf } from "../../core/test/questions.ts";
import { sequentialTask } from "../src/sequential.ts";
import { completed } from "../src/tactic.ts";

const PREPARATION = { tracking: "all", splits: [], invariants: [] } as const;

/** A sequential program, with `;` for each line break. */
const sequential = (text: string) => questionOf(`threads 1\nglobal int x, y, z, w\n${text.replaceAll(";", "\n")}\n`);

async function proofOf(question: Question): Promise<readonly Rule[]> {
  const { answer, evidence, reason } = await runInline(sequentialPruning, question, { work: 8_000_000 });
  expect(reason ?? answer).toBe("YES");
  return (evidence as PruningProof).rules;
}

const judge = (question: Question, rules: readonly Rule[]) =>
  withBench(({ solver }) => checkEvidence(question, { kind: "pruning", ...PREPARATION, rules }, solver));

describe("a sequential program is proved", () => {
  test.each<[string, Rule["rule"], string]>([
    ["with a rank for each loop head", "rank", "while x > 0:; y = x; while y > 0:;  y--; x--"],
    ["one loop at a time", "focus", "while x > 0:; x--;while y > 0:; y--"],
    [
      "with an invariant from an earlier loop",
      "refine",
      "y = 0;z = 0;while y < 9:; y++; z += 2;while x > 0:; x = x - z + 17",
    ],
    [
      "by dividing a guard",
      "divide",
      "while x > 0 && y > 0:; atomic:;  z = nondet();  w = nondet();  assume z < x || (z == x && w < y);  x = z;  y = w",
    ],
    ["with a fact that settles", "refine", "while x > 0:; x = x - y; y = 1"],
    ["by the last edge taken", "refine", "while x != 0:; if x > 0:;  x--; else:;  x++"],
    ["by the way into the loop", "refine", "if *:; z = 1;else:; z = -1;while x > 0 && y > 0:; x += z; y -= z"],
    [
      "by which term is the least",
      "refine",
      "while x > 0 && y > 0:; if x < y:;  x--;  y = nondet(); else:;  y--;  x = nondet()",
    ],
    ["by the way that a term moves", "refine", "while x > 0:; x = 10 - 2 * x"],
    ["in phases", "sink", "while x >= 0:; if *:;  x += y;  y--; else:;  x += z;  z--"],
    ["by parity", "refine", "assume x > 0;x = 2 * x;while x != 0:; x -= 2"],
    ["through a product", "rank", "assume x > 0 && y > 1;while x < z:; x = x * y"],
    [
      "by unfolding a state machine",
      "refine",
      "x = 0;while x != 3:; if x == 0:;  x = 7; elif x == 7:;  x = 2; elif x == 2:;  x = 9; elif x == 9:;  x = 3",
    ],
  ])("%s", async (_, rule, text) => {
    expect((await proofOf(await sequential(text))).map((step) => step.rule)).toContain(rule);
  });

  test.each(["opposite-counters", "alternating-flag"])("if it is %s", async (name) => {
    expect((await proofOf(await benchmark(`parameterized/${name}.prog`))).length).toBeGreaterThan(0);
  });

  test("to keep its assertions", async () => {
    const text = "x = 0;y = z;while x < 10:; x++; y--;assert x + y == z";
    expect((await proofOf(await sequential(text))).map(({ rule }) => rule)).toContain("refine");
    expect((await runInline(sequentialPruning, await sequential(`${text} + 1`), { work: 500_000 })).answer).toBe(
      "MAYBE",
    );
  });

  test("with little work, though its bounds keep each other growing", async () => {
    const question = await sequential("y = 73;z = 74;while x >= 0:; x -= y; w = y; y = z + 1; z = w + 1");
    const work = withBench((bench) => {
      const sketches = sequentialTask.run({ question, preparation: PREPARATION, effort: 0 }, bench);
      expect(typeof sketches !== "string" && completed(sketches.flat())).toBeTruthy();
      return bench.solver.work;
    });
    expect(work).toBeLessThan(30_000);
  });

  test("with only the facts that it needs", async () => {
    const rules = await proofOf(await sequential("y = 1;z = 5;w = 0;while x > 0 && z > w:; x -= y; y++"));
    const facts = rules.flatMap((rule) =>
      rule.rule === "refine" ? rule.copies.map(({ fact }) => showFormula(fact)) : [],
    );
    expect(facts.filter((fact) => fact !== "true")).toEqual(["y >= 1"]);
  });

  test("though joining all its products would make terms of astronomical size", async () => {
    const squarings = "y = y * y + z * w + x;z = y / 2 + z / 3;".repeat(20);
    const rules = await proofOf(await sequential(`${squarings}while x > 0:; x--`));
    expect(rules.filter(({ rule }) => rule === "rank")).toHaveLength(1);
  });

  test("when it has hundreds of loops and variables", async () => {
    const names = range(150).map((index) => `v${index}`);
    const loops = names.map((name) => `${name} = 0\nwhile ${name} < n:\n ${name}++\n unread += ${name}`);
    const rules = await proofOf(await questionOf(`threads 1\nglobal int n, unread, ${names}\n${loops.join("\n")}\n`));
    expect(rules.filter(({ rule }) => rule === "rank")).toHaveLength(150);
    expect(at(rules, 0)).toMatchObject({ rule: "slice", keep: expect.not.arrayContaining(["unread"]) });
  });
});

test("a failure names the lines of the loop that is left, and no other", async () => {
  const { answer, reason } = await runInline(
    sequentialPruning,
    await sequential("while x > 0:; x--;while y > 0:; y++"),
  );
  expect([answer, reason]).toEqual(["MAYBE", "no rank was found for the steps on lines 5, 6"]);
});

describe("a plug-in's finding", () => {
  const linear = (text: string) => ({ kind: "linear", terms: [parseTerm(text)] }) as const;

  async function tried(text: string, finding: Omit<Termination, "kind">) {
    const question = await sequential(text);
    const faults: string[] = [];
    const observer = { started() {}, finished() {}, faulted: (_: string, cause: string) => faults.push(cause) };
    const plugin: Plugin = { name: "mine", proves: "termination", find: () => ({ kind: "termination", ...finding }) };
    const sketches = withBench(({ solver }) =>
      sequentialTask.run(
        { question, preparation: PREPARATION, effort: 0 },
        { solver, plugins: new Portfolio([plugin], solver, observer) },
      ),
    );
    const rules = typeof sketches === "string" ? undefined : completed(sketches.flat());
    return { faults, verdict: rules && judge(question, rules).kind };
  }

  test("may be lexicographic", async () => {
    const rank = { kind: "lexicographic", ranks: [linear("x"), linear("y")] } as const;
    const text = "while x > 0 && y > 0:; if *:;  x--;  y = nondet(); else:;  y--";
    expect(await tried(text, { rank })).toEqual({ faults: [], verdict: "valid" });
  });

  test("may go by cases, and rest on an invariant", async () => {
    const cases = [
      { when: parseFormula("z > 0"), rank: linear("y") },
      { when: parseFormula("z < 0"), rank: linear("x") },
    ];
    const finding = { rank: { kind: "cases", cases }, invariants: [parseFormula("z != 0")] } as const;
    const text = "assume z != 0;while x > 0 && y > 0:; x += z; y -= z";
    expect(await tried(text, finding)).toEqual({ faults: [], verdict: "valid" });
  });

  test.each<[string, Omit<Termination, "kind">, RegExp]>([
    ["a rank that rises", { rank: linear("x") }, /no edge raises the rank/],
    ["a rank with no bound", { rank: linear("-x") }, /rules out no edge/],
    ["a false invariant", { rank: linear("0"), invariants: [parseFormula("x < 0")] }, /establishes the facts/],
    ["too few terms", { rank: { kind: "linear", terms: [] } }, /no item/],
  ])("is blamed for %s", async (_, finding, cause) => {
    const { faults, verdict } = await tried("while x > 0:; x++", finding);
    expect(verdict).toBeUndefined();
    expect(at(faults, 0)).toMatch(cause);
  });
});

describe("the checker refuses", () => {
  const endless = () => sequential("while x != 0:; x--");

  test("cases that do not cover their edge", async () => {
    const question = await sequential("while x > 0:; x++");
    const everyEdge = range(3).map((edge) => ({ edge, cases: [] }));
    expect(judge(question, [{ rule: "divide", edges: everyEdge }, { rule: "components" }])).toMatchObject({
      kind: "invalid",
      cause: expect.stringMatching(/is impossible/),
    });
  });

  test("a case that reads a name of its own", async () => {
    const rule: Rule = {
      rule: "divide",
      edges: [{ edge: 0, cases: [parseFormula("other > 0"), parseFormula("other <= 0")] }],
    };
    expect(judge(await endless(), [rule])).toMatchObject({
      kind: "invalid",
      cause: expect.stringMatching(/reads other/),
    });
  });

  test("a proof of only one of the loops that focus leaves", async () => {
    const question = await sequential("while x > 0:; x--;while y > 0:; y--");
    const rules = await proofOf(question);
    expect(judge(question, rules.slice(0, -2))).toMatchObject({
      kind: "invalid",
      cause: expect.stringMatching(/leaves runs/),
    });
  });
});

describe("on random programs", () => {
  function randomText(random: Random): string {
    const pick = (...texts: string[]) => at(texts, random.below(texts.length));
    const name = () => pick("x", "y", "z");
    const condition = () => `${name()} ${pick(">", ">", "<", "!=", ">=")} ${pick(name(), "0", "0", "2")}`;
    const assignment = (to = name()) =>
      `${to} = ${pick(`${to} - 1`, `${to} - 1`, `${to} + 1`, `${to} - ${name()}`, name(), `1 - ${to}`, `${to} / 2`)}`;
    return `assume ${condition()};while ${condition()} && ${condition()}:; if ${condition()}:;  ${assignment()}; else:;  ${assignment()}; ${assignment()}`;
  }

  /** Whether a run from a small state comes back to where it was. These programs make no choices. */
  function returns({ steps, entry }: Program): boolean {
    return range(125).some((code) => {
      let state = new Map(
        ["x", "y", "z"].map((name, index) => [name, BigInt((Math.floor(code / 5 ** index) % 5) - 2)]),
      );
      const seen = new Set<string>();
      for (let location = entry; seen.size < 60; ) {
        if (seen.size === seen.add(`${location} ${[...state.values()]}`).size) return true;
        const taken = steps.find(
          (step) => step.source === location && step.kind !== "idle" && execute(step, state, []),
        );
        if (!taken) break;
        [location, state] = [taken.target, execute(taken, state, []) as typeof state];
      }
      return false;
    });
  }

  test("every proof passes the checker, and none is of a program with a run that returns", async () => {
    const random = new Random(7);
    const counts = { proved: 0, returning: 0 };
    for (const text of range(40).map(() => randomText(random))) {
      const question = await sequential(text);
      const proved = (await runInline(sequentialPruning, question, { work: 30_000 })).answer === "YES";
      const returning = returns(question.program);
      expect(proved && returning, text).toBe(false);
      counts.proved += Number(proved);
      counts.returning += Number(returning);
    }
    expect(Math.min(counts.proved, counts.returning)).toBeGreaterThan(3);
  });
});
