import { applications, checkEvidence, type PruningProof, Setting } from "@proofspace/certificate";
import { parseFormula, parseTerm } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { describe, expect, test } from "vitest";
import { Author, components, faultsOf, invariant } from "../../certificate/test/by-hand.ts";
import { finish } from "../../core/src/remainder.ts";
import { concurrentPruning } from "../../core/src/strategy.ts";
import { runInline, withBench } from "../../core/test/inline.ts";
import { benchmark, questionOf } from "../../core/test/questions.ts";
import type { Engine } from "../../pool/src/search.ts";
import { plainly } from "../src/concurrent/tasks.ts";
import { pruneQuestion } from "../src/driver.ts";
import { hole, holesOf } from "../src/tactic.ts";

function judge(question: Question, proof: PruningProof): string {
  return withBench(({ solver }) => checkEvidence(question, proof, solver)).kind;
}

async function proofOf(question: Question, engine: Engine = concurrentPruning): Promise<PruningProof> {
  const { evidence } = await runInline(engine, question);
  if (evidence?.kind !== "pruning") throw new Error("pruning found no proof");
  return evidence;
}

describe("pruning beside an environment", () => {
  test.each([
    ["parameterized/decrement.prog", "sink"],
    ["parameterized/ticket-lock.prog", "pigeonhole"],
    ["parameterized/cas-counter-system-progress.prog", "name"],
    ["parameterized/parallel-for-chunks.prog", "sink"],
    ["parameterized/ticket-mutual-exclusion.prog", "refine"],
    ["algorithms/ticket-stride-two.prog", "pigeonhole"],
  ])("proves %s, by the rule %s", async (file, rule) => {
    const { rules } = await proofOf(await benchmark(file));
    expect(rules.map((one) => one.rule)).toContain(rule);
  });

  test.each(["phaser", "weighted-semaphore", "ring-publish-in-order"])("proves %s with tallies", async (name) => {
    const question = await benchmark(`algorithms/${name}.prog`);
    const proof = await proofOf(question);
    expect(proof.tallies).not.toEqual([]);
    expect(judge(question, { ...proof, tallies: [] })).toBe("invalid");
  });

  test("bounds what is conserved when the start leaves its value open", async () => {
    const lock = "local int m\nwhile (true):\n  m = t++\n  @enter await m <= s\n  s++\n";
    const starting = (init: string) =>
      questionOf(`global int s, t\ninit ${init}\n${lock}property p: fair -> forall i. G F enter(i)`);
    expect(judge(await starting("s <= t"), await proofOf(await starting("s >= t")))).toBe("invalid");
  });

  test("proves a count of threads that is too large for their product", async () => {
    const question = await benchmark("parameterized/ticket-lock.prog", { threads: 1000 });
    expect((await proofOf(question)).tracking).toBe("witnesses");
  });

  test("uses a fixed count, and only for that count", async () => {
    const file = "prog-traps/third-arrival.prog";
    const proof = await proofOf(await benchmark(file, { threads: 2 }));
    expect(judge(await benchmark(file, { threads: 3 }), proof)).toBe("invalid");
  });

  test("keeps no invariant that the proof can do without", async () => {
    const question = await benchmark("parameterized/tas-lock-system-progress.prog");
    const proof = await proofOf(question);
    expect(proof.invariants.length).toBeGreaterThan(0);
    for (const index of proof.invariants.keys()) {
      expect(judge(question, { ...proof, invariants: proof.invariants.toSpliced(index, 1) })).toBe("invalid");
    }
  });
});

describe("tallies", () => {
  const source = "global int g = 0, n = 0\nlocal int m\natomic:\n  m = g\n  n++\nwhile (true): g++";

  async function faults(fact: string, when = "m == g", weight = "1"): Promise<string[]> {
    const question = await questionOf(`${source}\nproperty p: true`);
    const [place = 0] = new Author(question).before(/g\+\+/);
    const tallies = [{ place, when: parseFormula(when), weight: parseTerm(weight) }];
    const invariants = [invariant("m@1 <= g", [place]), invariant(`n == #${place}`), invariant(fact)];
    return faultsOf(question, { kind: "pruning", tracking: "witnesses", splits: [], tallies, invariants, rules: [] });
  }

  test("follow the threads that a step moves", async () => {
    expect(await faults("#s0 <= n")).toEqual([]);
    expect(await faults("#s0 == 2*n", "true", "2")).toEqual([]);
    expect(await faults("#s0 == n", "true", "2")).toEqual([expect.stringContaining("survive step")]);
  });

  test("change for every thread when a global that they read does", async () => {
    expect(await faults("#s0 == n")).toEqual([expect.stringContaining("survive step")]);
    expect(await faults("#s0 == n", "m <= g")).toEqual([]);
  });

  test("read only the globals and a thread's locals", async () => {
    expect(await faults("#s0 >= 0", "m == #0")).toEqual([expect.stringContaining("a tally reads #0")]);
  });
});

describe("what pruning leaves", () => {
  /** Takes the components alone, and leaves each to the lasso loop. */
  const handOver: Engine = async (search) => {
    const preparation = { tracking: "witnesses", splits: [], invariants: [] } as const;
    const setting = new Setting(search.question, preparation);
    const [first] = applications(setting, [components, { rule: "leave" }]);
    return finish(
      search,
      { preparation, sketch: [components, ...(first?.goals ?? []).map((goal) => hole(goal))] },
      () => {},
    );
  };

  test("is proved by the lasso rule, and only with that proof", async () => {
    const question = await benchmark("parameterized/decrement.prog");
    const proof = await proofOf(question, handOver);
    expect(proof.remainder?.kind).toBe("lassos");
    expect(judge(question, { ...proof, remainder: undefined })).toBe("invalid");
    expect(judge(await benchmark("parameterized/decrement-natural-step.prog"), proof)).toBe("invalid");
  });

  test("may still take the pruned steps in its stem", async () => {
    const question = await benchmark("prog-traps/spin-after-fuel.prog");
    const pruneFirst: Engine = async (search) => {
      const preparation = { tracking: "witnesses", splits: [], invariants: [] } as const;
      const pruned = await pruneQuestion(search, preparation, plainly, { maxEffort: 0 });
      if (pruned.kind !== "open") throw new Error("a false property was not left open");
      expect(pruned.sketch.length).toBeGreaterThan(holesOf(pruned.sketch).length);
      return finish(search, { preparation, sketch: pruned.sketch }, () => {});
    };
    expect((await runInline(pruneFirst, question)).answer).toBe("NO");
  });
});
