import { type Certificate, type Counterexample, isRepetition, type Stretch } from "@proofspace/certificate";
import { decodeCertificate, encodeCertificate } from "@proofspace/certificate/json";
import { range, showFormula, type Valuation } from "@proofspace/logic";
import { execute, type Question, stepsOf } from "@proofspace/program";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { runInline, withBench } from "../../core/test/inline.ts";
import { benchmark, questionOf } from "../../core/test/questions.ts";
import { endlessRuns, endlessRunTask } from "../src/nontermination/engine.ts";

const program = (lines: string) => questionOf(`threads 1\nglobal int x, y, z, i\n${lines}\n`);

function sizeOf(stretches: readonly Stretch[]): number {
  return stretches.reduce((size, stretch) => size + (isRepetition(stretch) ? 1 + sizeOf(stretch.body) : 1), 0);
}

test.each([
  ["a state that returns", "while (x > 0):\n  if (x != 5): x--"],
  ["a rare input", "assume x == 3*y + 7919 && y > 104729\nwhile (x > y):\n  x++"],
  ["a long stem", "i = 0\nwhile (i < 1000000000):\n  i++\nwhile (i == 1000000000):\n  skip"],
  ["a long stem with a sum", "i = 0\nx = 0\nwhile (i < 1000000):\n  x += i\n  i++\nwhile (x == 499999500000):\n  skip"],
  [
    "a long stem with a product that no test reads",
    "i = 0\nwhile (i < 1000000):\n  x = x * i + 1\n  i++\nwhile (true):\n  i++",
  ],
  [
    "long nested loops",
    "x = 0\nz = 0\nwhile (x < 100000):\n  y = 0\n  while (y < 100000):\n    y++\n    z++\n  x++\nwhile (z == 10000000000):\n  skip",
  ],
  ["a long inner loop", "while (x > 0):\n  i = 0\n  while (i < 1000000):\n    i++\n  x++"],
  ["a long phase before growth", "x = 1000\ny = -12\nwhile (x > 0):\n  x += y\n  y++"],
  ["alternation", "while (x != 0):\n  if (x < 0): x = 1 - x\n  else: x = -1 - x"],
  ["repeated squaring", "while (x > 1):\n  x = x * x"],
  ["an inner loop of quadratic length", "assume x > 1\nwhile (x > 0):\n  i = 0\n  while (i < x * x):\n    i++\n  x++"],
  ["an inner loop that halves", "assume x > 1\nwhile (x > 0):\n  i = x\n  while (i > 0):\n    i = i / 2\n  x++"],
  [
    "inner loops that double",
    "x = 1\nwhile (x > 0):\n  y = 0\n  while (x > 0):\n    x--\n    y += 2\n  while (y > 0):\n    y--\n    x++",
  ],
  ["a parity that is never met", "x = 1\nwhile (x != 2*y):\n  if (x > 2*y): y += 3\n  else: x = 3*x + 4"],
])("finds a short counterexample through %s", async (_, lines) => {
  const { answer, evidence } = await runInline(endlessRuns, await program(lines), { work: 3_000_000 });
  expect(answer).toBe("NO");
  const certificate = { threads: 1, verdicts: [{ property: "termination", answer, evidence }] } as Certificate;
  expect(decodeCertificate(encodeCertificate(certificate))).toEqual(certificate);
  const { stem, ending } = evidence as Counterexample;
  expect(sizeOf(stem) + (ending.kind === "loop" ? sizeOf(ending.actions) : 0)).toBeLessThan(60);
});

test("refutes a program that has no periodic run", async () => {
  expect((await runInline(endlessRuns, await benchmark("parameterized/nested-growing-loop.prog"))).answer).toBe("NO");
});

test("gives up soon on loops that plainly end", async () => {
  const question = await program("while (x > 0):\n  y = x\n  while (y > 0):\n    y--\n  x--");
  expect(await runInline(endlessRuns, question, { work: 300_000 })).toEqual({
    answer: "MAYBE",
    reason: "no endless run of one thread was found",
  });
});

test("sends the solver no polynomial of a high degree, on which it would hang", async () => {
  const question = await program("assume z > 1\nwhile (z > 1 && z < x):\n  z = z * z");
  withBench((bench) => {
    const asserted = vi.spyOn(bench.solver, "check");
    const modelled = vi.spyOn(bench.solver, "model");
    expect(endlessRunTask.run({ question, round: 0 }, bench)).toBe("none");
    const texts = [...asserted.mock.calls, ...modelled.mock.calls].map(([formula]) => showFormula(formula));
    expect(texts.some((text) => text.includes("z * z"))).toBe(true);
    expect(texts.filter((text) => text.includes("z * z * z * z * z"))).toEqual([]);
  });
});

test("avoids the steps that only approximate", async () => {
  const question = await program("while (x > 0):\n  if (*): x++\n  else: x--");
  const answerWith = async (approximate: string) => {
    const steps = question.program.steps.map((step) =>
      step.text === approximate ? { ...step, approximates: "an array" } : step,
    );
    return (await runInline(endlessRuns, { ...question, program: { ...question.program, steps } })).answer;
  };
  expect([await answerWith("x--"), await answerWith("x++")]).toEqual(["NO", "MAYBE"]);
});

/** Whether a deterministic program's one run from this state takes at least this many steps. */
function lasts(question: Question, initial: Valuation, length: number): boolean {
  let [location, state] = [question.program.entry, initial];
  return range(length).every(() =>
    stepsOf(question).some((step) => {
      const next = step.source === location && execute(step, state, []);
      if (next) [location, state] = [step.target, next];
      return next;
    }),
  );
}

test("on random programs its runs last, and it finds one wherever a small input lasts", async () => {
  const name = fc.constantFrom("x", "y");
  const number = fc.integer({ min: -4, max: 4 });
  const operand = fc.oneof(name, number);
  const condition = fc
    .tuple(name, fc.constantFrom("<", ">", "<", ">", "!=", "=="), operand)
    .map((parts) => parts.join(" "));
  const assignment = fc.tuple(name, fc.constantFrom("+=", "-=", "-=", "="), operand).map((parts) => parts.join(" "));
  const statement = fc.oneof(
    assignment,
    fc.tuple(condition, assignment, assignment).map(([c, a, b]) => `if (${c}): ${a}\n  else: ${b}`),
    fc.tuple(name, operand, assignment).map(([v, bound, a]) => `while (${v} < ${bound}):\n    ${v}++\n    ${a}`),
  );
  const programs = fc
    .tuple(condition, condition, name, fc.array(statement, { minLength: 1, maxLength: 2 }))
    .map(([first, c, v, body]) => `assume ${first}\nwhile (${v} > 0 && ${c}):\n  ${v}--\n  ${body.join("\n  ")}`);
  const inputs = range(49).map(
    (index) =>
      new Map([
        ["x", BigInt((index % 7) - 3)],
        ["y", BigInt(Math.floor(index / 7) - 3)],
      ]),
  );
  let refuted = 0;
  for (const lines of fc.sample(programs, { seed: 1, numRuns: 60 })) {
    const question = await program(lines);
    const [found] = range(2)
      .flatMap((round) => withBench((bench) => endlessRunTask.run({ question, round }, bench)))
      .filter((each) => typeof each === "object");
    if (found) expect(lasts(question, found.initial, 2000), lines).toBe(true);
    else
      expect(
        inputs.some((input) => lasts(question, input, 2000)),
        lines,
      ).toBe(false);
    refuted += Number(found !== undefined);
  }
  expect(refuted).toBeGreaterThan(10);
  expect(refuted).toBeLessThan(50);
}, 120_000);
