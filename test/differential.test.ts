import { range } from "@proofspace/logic";
import { expect, test } from "vitest";
import { caseOf, wideCaseOf } from "../benchmarks/differential/cases.ts";
import { compare } from "../benchmarks/differential/compare.ts";
import { withBench } from "../packages/core/test/inline.ts";
import { questionOf } from "../packages/core/test/questions.ts";
import { probe } from "../packages/refute/src/explicit/probe.ts";

test("no engine contradicts the oracle, or another engine, on random programs", async () => {
  const confirmed = { YES: 0, NO: 0, MAYBE: 0 };
  for (const seed of range(40)) {
    const result = await compare(seed, { work: 40_000, allEngines: false });
    expect(result.faults, `seed ${seed}`).toEqual([]);
    confirmed[result.answer] += Number(result.confirmed);
  }
  expect(Math.min(confirmed.YES, confirmed.NO)).toBeGreaterThanOrEqual(5);
});

test("the same holds with identities, arrays, kinds and state conditions", async () => {
  let confirmed = 0;
  for (const seed of range(35)) {
    const result = await compare(seed, { work: 40_000, allEngines: false }, wideCaseOf);
    expect(result.faults, `seed ${seed}`).toEqual([]);
    confirmed += Number(result.confirmed);
  }
  expect(confirmed).toBeGreaterThanOrEqual(10);
});

test("the explicit search finds a violation just where the oracle does, in either version of a program", async () => {
  const compared = { holds: 0, fails: 0 };
  for (const seed of range(200, 1000)) {
    const { versions, verdicts } = caseOf(seed);
    const { format, text } = versions[seed % 3 === 0 ? 1 : 0];
    const question = await questionOf(text, { format });
    for (const [threads, verdict] of verdicts) {
      if (verdict === "unknown") continue;
      const found = withBench((bench) => probe({ question, threads, effort: verdict === "fails" ? 2 : 0 }, bench));
      expect(typeof found === "string" ? "holds" : "fails", `seed ${seed} with ${threads} threads:\n${text}`).toBe(
        verdict,
      );
      compared[verdict]++;
    }
  }
  expect(Math.min(compared.holds, compared.fails)).toBeGreaterThan(40);
});
