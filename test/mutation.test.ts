import { readFileSync } from "node:fs";
import { checkEvidence, type LassoProof } from "@proofspace/certificate";
import { expect, test } from "vitest";
import { trial } from "../benchmarks/mutation/trial.ts";
import { lassoRule } from "../packages/core/src/lassos/engine.ts";
import { runInline, withBench } from "../packages/core/test/inline.ts";
import { questionOf } from "../packages/core/test/questions.ts";

// One of each kind of evidence: pruning with an environment and without, the lasso rule, the Büchi rule, and two endings of a run.
test.each([
  ["tas-lock-system-progress", "auto"],
  ["alternating-flag", "auto"],
  ["decrement", "lassos"],
  ["alternating-flag", "lassos"],
  ["first-iteration", "auto"],
  ["../prog-traps/third-arrival", "auto"],
] as const)(
  "no mutant of a certificate of %s (%s) proves a false claim or upsets the checker",
  async (name, strategy) => {
    const text = readFileSync(new URL(`../benchmarks/parameterized/${name}.prog`, import.meta.url), "utf8");
    const tally = await trial(text, { format: "prog", strategy, seed: 1, programs: 10, certificates: 20 });
    expect(tally?.faults).toEqual([]);
    expect(tally?.false).toBeGreaterThan(0);
  },
);

test("a huge number in a proof by lassos is refused, and is not counted up to", async () => {
  const question = await questionOf("local int x\nwhile (x > 0): x--");
  const proof = (await runInline(lassoRule, question)).evidence as LassoProof;
  const { basis, emptiness } = proof;
  const triples = basis.triples.map((triple) => (triple.command < 0 ? { ...triple, thread: 1e9 } : triple));
  const gates = [...emptiness.gates, ["forall", 1e9, emptiness.context] as const];
  for (const hostile of [
    { ...proof, basis: { ...basis, triples } },
    { ...proof, emptiness: { ...emptiness, gates, context: gates.length - 1 } },
  ]) {
    expect(withBench(({ solver }) => checkEvidence(question, hostile, solver)).kind).toBe("invalid");
  }
});
