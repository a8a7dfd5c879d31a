import { type Action, type Counterexample, checkEvidence, type Stretch } from "@proofspace/certificate";
import { decodeCertificate, encodeCertificate } from "@proofspace/certificate/json";
import { parseFormula, parseTerm } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { expect, test } from "vitest";
import { withBench } from "../../core/test/inline.ts";
import { questionOf } from "../../core/test/questions.ts";

// Counterexamples with identities, arrays, kinds and state conditions. Each that is refused would refute a property
// that holds, and breaks just one side condition.

interface Sketch {
  readonly threads?: number;
  readonly counts?: number[];
  readonly initial?: Record<string, number>;
  /** `2:4!` is thread 2 failing at line 4; `2:4` is its command there, and `2:4~` its idle step. */
  readonly stem?: string;
  readonly set?: string;
  readonly loop?: string;
}

function actionsOf({ program }: Question, spelt = ""): Action[] {
  return [...spelt.matchAll(/(\d+):(\d+)([!~]?)/g)].map(([, thread, line, mark]) => {
    const kind = mark === "!" ? "failure" : mark === "~" ? "idle" : "command";
    const step = program.steps.find((each) => each.position.line === Number(line) && each.kind === kind);
    if (!step) throw new Error(`line ${line} has no ${kind}`);
    return { thread: Number(thread), step: step.id, choices: [] };
  });
}

/** What the checker says of the run, after a trip through JSON. */
async function judged(
  text: string,
  sketch: Sketch,
  property?: string,
  last: (question: Question) => Stretch[] = () => [],
) {
  const question = await questionOf(text, property ? { property } : {});
  const { threads = 1, counts, initial = {}, set = "true", loop } = sketch;
  const evidence: Counterexample = {
    kind: "counterexample",
    threads,
    ...(counts && { counts }),
    initial: new Map(Object.entries(initial).map(([name, value]) => [name, BigInt(value)])),
    stem: [...actionsOf(question, sketch.stem), ...last(question)],
    ending: loop ? { kind: "loop", set: parseFormula(set), actions: actionsOf(question, loop) } : { kind: "failure" },
  };
  const json = encodeCertificate({ threads: "any", verdicts: [{ property: "p", answer: "NO", evidence }] });
  const judgement = withBench(({ solver }) =>
    checkEvidence(question, decodeCertificate(json).verdicts[0].evidence, solver),
  );
  return judgement.kind === "valid" ? "valid" : judgement.cause;
}

test("a run chooses neither N nor an identity", async () => {
  const stem = "1:1!";
  expect(await judged("assert self != 1", { threads: 2, stem: "2:1!" })).toBe("valid");
  expect(await judged("assert self < N", { initial: { N: 0, "self@1": 5 }, stem })).toMatch(/not possible/);
  expect(await judged("assert N >= 1", { initial: { N: 0 }, stem })).toMatch(/not possible/);
  expect(await judged("init N >= 2\nassert N >= 2", { stem: "1:2!" })).toMatch(/initial state/);
});

test("a thread's identity gives its kind, and each kind has its own count", async () => {
  const text = "thread a * 1:\n  assert self == 0\nthread b:\n  assert count(b) == 1";
  expect(await judged(text, { threads: 3, counts: [1, 2], stem: "3:4!" })).toBe("valid");
  expect(await judged(text, { threads: 2, counts: [1, 1], stem: "2:2!" })).toMatch(/does not stand at/);
  expect(await judged(text, { threads: 3, counts: [2, 1], stem: "2:2!" })).toMatch(/does not run with/);
  expect(await judged(text, { threads: 1, counts: [1, 0], stem: "1:2!" })).toMatch(/does not run with/);
  expect(await judged(text, { threads: 2, counts: [1, 2], stem: "3:4!" })).toMatch(/add up/);
  expect(await judged(text, { threads: 2, stem: "2:4!" })).toMatch(/does not run with/);
});

test("a quantifier over one kind leaves the others alone", async () => {
  const text = (kind: string) =>
    `thread a:\n  while (true): @go skip\nthread b:\n  skip\nproperty p: forall i in ${kind}. F step(i)`;
  const sketch = { threads: 2, counts: [1, 1], loop: "1:2" };
  expect(await judged(text("b"), sketch)).toBe("valid");
  expect(await judged(text("a"), sketch)).toMatch(/satisfies the property/);
});

test("every cell starts as declared, listed or not", async () => {
  const text = (start: string) => `global int a[]${start}\nassert a[7] == 1`;
  expect(await judged(text(""), { initial: { "a[]": 1, "a[7]": 2 }, stem: "1:2!" })).toBe("valid");
  expect(await judged(text(" = 1"), { initial: { "a[]": 1, "a[7]": 2 }, stem: "1:2!" })).toMatch(/initial state/);
  expect(await judged(text(" = 1"), { stem: "1:2!" })).toMatch(/initial state/);
  expect(await judged(text(" = 1"), { initial: { "a[]": 1, "a[07]": 2 }, stem: "1:2!" })).toMatch(/not possible/);
});

test("a quantified init and a quantified test cover every thread", async () => {
  const text = "global int a[N]\ninit forall j. a[j] == j\nassert forall j. a[j] >= j";
  expect(await judged(text, { threads: 3, initial: { "a[1]": 1 }, stem: "1:3!" }, "assertions")).toMatch(
    /initial state/,
  );
  const initial = { "a[1]": 1, "a[2]": 2 };
  expect(await judged(text, { threads: 3, initial, stem: "1:3!" }, "assertions")).toMatch(/not possible/);
});

test("in a loop, a cell that the set leaves out has any value, and a write may hit any cell", async () => {
  const moving = "global int a[] = 0\nglobal int k = 0\nwhile (true):\n  assume a[k] == 0\n  k++";
  expect(await judged(moving, { set: "a[k] == 0", loop: "1:4 1:5" })).toMatch(/it is false that the loop/);
  expect(await judged(moving, { set: "forall == 0", loop: "1:4 1:5" })).toMatch(/no variable/);
  const hitting = "global int a[] = 0\nglobal int k = 0\nwhile (true):\n  assume a[5] == 0\n  a[k] = 1\n  k++";
  expect(await judged(hitting, { set: "a[5] == 0", loop: "1:4 1:5 1:6" })).toMatch(/it is false that the loop/);
  const past = hitting.replace("k = 0", "k = 6");
  expect(await judged(past, { initial: { k: 6 }, set: "a[5] == 0 && k > 5", loop: "1:4 1:5 1:6" })).toBe("valid");
  expect(await judged(past, { initial: { k: 6 }, set: "a == 0 && k > 5", loop: "1:4 1:5 1:6" })).toMatch(
    /array is taken/,
  );
  expect(await judged(past, { initial: { k: 6 }, set: "k[0] == 0", loop: "1:4 1:5 1:6" })).toMatch(/array is taken/);
});

test("a repetition may lose an array, and claims nothing of it", async () => {
  const text = "global int a[] = 0\nglobal int k = 0\nwhile (k < 9):\n  a[k] = 1\n  k++\nassert a[0] == 1";
  const repeated = (effect: Record<string, string>) => (question: Question) => {
    const out = question.program.steps.findLast(({ position }) => position.line === 3)?.id ?? 0;
    const terms = new Map(Object.entries(effect).map(([name, value]) => [name, parseTerm(value)]));
    const body = actionsOf(question, "1:3 1:4 1:5");
    const repetition = { body, times: parseTerm("9"), requires: parseFormula("k + #rounds <= 9"), effect: terms };
    return [repetition, { thread: 1, step: out, choices: [] }, ...actionsOf(question, "1:6!")];
  };
  expect(await judged(text, {}, "assertions", repeated({ k: "k + #rounds" }))).toMatch(/reads a, whose value is lost/);
  expect(await judged(text, {}, "assertions", repeated({ k: "k + #rounds", a: "0" }))).toMatch(/array is taken/);
});

test("a failure refutes only the property that it belongs to", async () => {
  const text = "global int a[1] = 0\na[self] = 1\nassert self == 0";
  expect(await judged(text, { threads: 2, stem: "2:2!" }, "bounds")).toBe("valid");
  expect(await judged(text, { threads: 2, stem: "2:2!" }, "assertions")).toMatch(/no assertion fails/);
  const other = "global int a[1] = 0\nassert false";
  expect(await judged(other, { stem: "1:2!" }, "bounds")).toMatch(/no access to an array fails/);
});

test("an invariant is refuted by a state, the first one too, and by no endless run", async () => {
  const text = (bound: number) => `global int x = 0\nwhile (true): x++\ninvariant p: x > ${bound} || x == 1`;
  expect(await judged(text(0), {})).toBe("valid");
  expect(await judged(text(-1), { stem: "1:2 1:2" })).toMatch(/invariant holds/);
  expect(await judged(text(-1), { loop: "1:2" })).toMatch(/only a finite run/);
});

test("a state atom must keep its value in every round, and speaks of the state before the step", async () => {
  const counting = (claim: string) => `global int x = 0\nwhile (true): x++\nproperty p: ${claim}`;
  expect(await judged(counting("F {x < 0}"), { set: "x >= 0", loop: "1:2" })).toBe("valid");
  expect(await judged(counting("F {x == 5}"), { set: "x >= 0", loop: "1:2" })).toMatch(/it is false that the loop/);
  expect(await judged(counting("{x == 0}"), { stem: "1:2", set: "x >= 1", loop: "1:2" })).toMatch(/satisfies/);
});

test("a quantifier in braces covers the threads that never move", async () => {
  const text = "local int m = self\nwhile (true): @go skip\nproperty p: G {exists i. m(i) == N - 1}";
  expect(await judged(text, { threads: 3, initial: { "m@2": 1, "m@3": 2 }, loop: "1:2" })).toMatch(/satisfies/);
});
