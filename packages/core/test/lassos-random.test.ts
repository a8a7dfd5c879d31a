import { checkEvidence } from "@proofspace/certificate";
import { parseTerm } from "@proofspace/logic";
import { findInclusion, sampleLassos } from "@proofspace/qpa/search";
import fc from "fast-check";
import { expect, it } from "vitest";
import { explicitSearch } from "../../refute/src/explicit/engine.ts";
import { GrowingBasis } from "../src/lassos/basis.ts";
import { completed } from "../src/lassos/inclusion.ts";
import { runInline, withBench } from "./inline.ts";
import { questionOf } from "./questions.ts";

const statement = fc.constantFrom(
  "g++",
  "g--",
  "m = g",
  "m = h++",
  "m--",
  "assume m > 0",
  "await m <= g",
  "await g == 0",
  "g = 0",
  "await g % 2 == 0",
  "atomic:\n    await g == 0\n    g = 1",
  "while (m > g): skip",
  "while (m > 0): m--",
  "if (m == g): break",
  "if (*): break",
);

const property = fc.constantFrom(
  "terminates",
  "fair -> forall i. G F a(i)",
  "fair -> exists i. G F a(i)",
  "fair -> forall i. F done(i)",
  "forall i. G F step(i) -> G F a(i) || F done(i)",
  "forall i j. i != j -> G (a(i) -> (!a(j) W b(i)))",
  "fair -> forall i. G (a(i) -> F b(i))",
  "fair -> exists i. forall j. i == j || G F b(j)",
  "(exists i. F G !a(i)) || (forall i. G F b(i))",
);

const text = fc
  .tuple(statement, statement, statement, fc.option(statement), property)
  .map(([first, second, third, last, claim]) => {
    const body = [first, `@a ${second}`, `@b ${third}`, ...(last ? [last] : [])].map((line) => `  ${line}\n`);
    return `global nat g = 0, h = 0\nlocal nat m\nwhile (true):\n${body.join("")}property p: ${claim}`;
  });

const RANKS = ["g", "m@1", "m@1 - g"].map((rank) => ({ rank: parseTerm(rank) }));

it("finds certificates that the checker accepts, and only where no run or lasso is left", {
  timeout: 600_000,
}, async () => {
  const answers = { found: 0, none: 0 };
  const agrees = fc.asyncProperty(
    text,
    fc.record({ pairs: fc.boolean(), views: fc.constantFrom(1, 3, 8) }),
    async (source, precision) => {
      const question = await questionOf(source);
      const { draft } = new GrowingBasis(question.program, [{ ranks: RANKS, steps: [] }]);
      const found = withBench(({ solver }) => {
        const basis = completed(question, draft, solver);
        const inclusion = solver.within(300_000, () => findInclusion(question, basis, precision, solver));
        if (!inclusion) return false;
        expect(checkEvidence(question, { kind: "lassos", ...inclusion }, solver)).toMatchObject({ kind: "valid" });
        for (const threads of [1, 2]) expect([...sampleLassos(question, basis, threads, solver)]).toEqual([]);
        return true;
      });
      answers[found ? "found" : "none"]++;
      if (found) expect((await runInline(explicitSearch, question, { work: 50_000 })).answer).not.toBe("NO");
    },
  );
  await fc.assert(agrees, { seed: 2016, numRuns: 30, endOnFailure: true });
  expect(Math.min(answers.found, answers.none)).toBeGreaterThan(5);
});
