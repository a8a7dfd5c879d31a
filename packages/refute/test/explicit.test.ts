import { readFileSync } from "node:fs";
import type { Counterexample } from "@proofspace/certificate";
import { describe, expect, test } from "vitest";
import { runInline, withBench } from "../../core/test/inline.ts";
import { benchmark, questionOf } from "../../core/test/questions.ts";
import type { Engine, Progress } from "../../pool/src/search.ts";
import { explicitSearch, withFewestThreads } from "../src/explicit/engine.ts";
import { probe } from "../src/explicit/probe.ts";
import { vacuityTask } from "../src/explicit/vacuity.ts";

const failing = ["parameterized", "prog-traps"].flatMap((folder) =>
  [
    ...readFileSync(new URL(`../../../benchmarks/${folder}/expected.tsv`, import.meta.url), "utf8").matchAll(
      /^(\S+)\tNO\t(?:bug|fixed|trap)\t.*?N = (\d+)/gm,
    ),
  ].map(([, file, least]) => [`${folder}/${file}`, Number(least)] as const),
);

async function leastFailing(text: string, engine = explicitSearch): Promise<number | undefined> {
  const { evidence } = await runInline(engine, await questionOf(text), { work: 2_000_000 });
  return evidence?.kind === "counterexample" ? evidence.threads : undefined;
}

test.each(failing)("%s fails first with %i threads", async (path, least) => {
  const { evidence } = await runInline(explicitSearch, await benchmark(path), { work: 3_000_000 });
  expect(evidence).toMatchObject({ kind: "counterexample", threads: least });
});

test.each<[string, number, string]>([
  ["a value far from 0", 1, "global int x\nassert x != 12345678901234567890"],
  ["a value that only the solver finds", 1, "global int x, y\ninit 3 * x == 5 * y + 1 && x + y > 1000\nassert x < y"],
  [
    "a choice that its own test fixes",
    1,
    "global int x = 700\natomic:\n  x = x + nondet()\n  assume 3 * x == 51\nassert x < 0",
  ],
  [
    "locals that start at a global's value",
    2,
    "global int g, sum = 0\nlocal int v = g\nsum += v\nassert sum != 2 * v || v == 0",
  ],
  [
    "a start beside values that do not matter and are hard to guess",
    1,
    "global int x\ninit 1 <= x <= 2\nlocal int v = 7 + nondet() % 2\nassert x == 1",
  ],
  ["a long stem", 1, "global int x = 0\nwhile (x < 3000): x++\nassert false"],
  ["sixteen threads", 16, "global nat n = 0\nn = (n + 1) % 16\nassert n > 0"],
  [
    "a loop that returns only with the threads swapped",
    3,
    "threads 3\nglobal nat s = 0, t = 0\nlocal nat m\nwhile (true):\n  atomic:\n    m = t\n    t = (t + 1) % 3\n  assume m == s\n  s = (s + 1) % 3\nproperty p: !fair",
  ],
  [
    "counters that drift apart",
    2,
    "global int a = 0, b = 0\nlocal int k\nwhile (true):\n  k = a++\n  b += 3\n  if (a == k + 1 || b < a): break",
  ],
  [
    "a demand with a state on each thread",
    3,
    "global int n = 0\nn++\n@pass await n > 2\nproperty p: exists i. G !pass(i)",
  ],
])("%s", async (_, least, text) => {
  expect(await leastFailing(text)).toBe(least);
});

test("a violation with many threads is tried with fewer", async () => {
  const engine: Engine = async (search) => {
    const found = withBench((bench) => probe({ question: search.question, threads: 7, effort: 0 }, bench));
    expect(found).toMatchObject({ threads: 7 });
    return { kind: "evidence", evidence: await withFewestThreads(search, found as Counterexample) };
  };
  expect(await leastFailing("global int n = 0\nn++\nassert n < 3", engine)).toBe(3);
});

test.each([
  ["parameterized/dekker.prog", /^no violation in any run of 2 threads$/],
  ["parameterized/ticket-lock.prog", /^no violation in a bounded search with up to \d+ threads$/],
  ["parameterized/shared-countdown.prog", /^no violation in a bounded search/],
  ["parameterized/ticket-one-shot.prog", /^no violation in any run of up to \d+ threads, nor in a bounded search/],
])("the search of %s claims no more than it saw", async (path, claim) => {
  const reports: Progress[] = [];
  const { answer } = await runInline(explicitSearch, await benchmark(path), {
    work: 200_000,
    report: (progress) => reports.push(progress),
  });
  expect(answer).toBe("MAYBE");
  expect(reports.at(-1)).toMatchObject({ text: expect.stringMatching(claim) });
});

describe("a property that has no run to judge", () => {
  const warningOf = async (text: string) => {
    const question = await questionOf(text);
    return withBench((bench) => vacuityTask.run({ question }, bench));
  };
  const PROGRESS = "property p: fair -> forall i. G F work(i)";

  test.each([
    ["global nat x\ninit x < 0\nwhile (true): x++", "no initial state"],
    [`global int x = 0\nassume x > 0\n@work skip\n${PROGRESS}`, "no infinite run was found with 1, 2 or 3 threads"],
    [
      `global int n = 0\nlocal int id\nid = n++\nassume id == 0\nwhile (true): @work skip\n${PROGRESS}`,
      "no fair infinite run was found with 2 or 3 threads",
    ],
    [
      `threads 2\nglobal int n = 0\nlocal int id\nid = n++\nassume id == 0\nwhile (n > 0): @work n++\n${PROGRESS}`,
      "no fair infinite run was found with 2 threads",
    ],
    ["@work skip\nproperty p: (exists i. G F work(i)) -> false", "meets its assumption"],
  ])("gets a warning: %j", async (text, warning) => {
    expect(await warningOf(text)).toContain(warning);
  });

  test.each([
    "global int x\nwhile (x > 0): x--",
    `global int x = 0\nwhile (x < 100000): x++\nwhile (true): @work skip\n${PROGRESS}`,
    `global nat s = 0, t = 0\nlocal nat m\nwhile (true):\n  m = t++\n  @work await m == s\n  s++\n${PROGRESS}`,
  ])("is not %j", async (text) => {
    expect(await warningOf(text)).toBeUndefined();
  });
});
