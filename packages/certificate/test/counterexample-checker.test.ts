import {
  type Action,
  type Counterexample,
  checkEvidence,
  type Region,
  type Repetition,
  replay,
  type Stretch,
} from "@proofspace/certificate";
import { decodeCertificate, encodeCertificate } from "@proofspace/certificate/json";
import { parseFormula, parseTerm, proposition, range } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { describe, expect, test } from "vitest";
import { withBench } from "../../core/test/inline.ts";
import { questionOf } from "../../core/test/questions.ts";

// Each rejected counterexample would refute a property that holds, and breaks just one side condition.

/** A program with a way to spell its actions: `"2:x = nondet()@x + 1"` is thread 2, with a term for its choice. */
async function given(text: string, property?: string) {
  const question = await questionOf(text, property ? { property } : {});
  const action = (spelt: string): Action => {
    const [, thread = "1", command, choice] = /^(?:(\d+):)?([^@]*)(?:@(.*))?$/.exec(spelt) ?? [];
    const step = question.program.steps.find((each) => (each.kind === "command" ? each.text : each.kind) === command);
    if (!step) throw new Error(`${command} is none of ${question.program.steps.map((each) => each.text)}`);
    return { thread: Number(thread), step: step.id, choices: choice ? [parseTerm(choice)] : [] };
  };
  const path = (...parts: (string | Stretch)[]) =>
    parts.map((part) => (typeof part === "string" ? action(part) : part));
  return { question, path, at: (command: string) => question.program.steps[action(command).step].source };
}

function run(
  initial: Record<string, number>,
  stem: Stretch[],
  ending: Counterexample["ending"],
  threads = 1,
): Counterexample {
  const values = new Map(Object.entries(initial).map(([name, value]) => [name, BigInt(value)]));
  return { kind: "counterexample", threads, initial: values, stem, ending };
}

const loop = (set: string, actions: Stretch[]) => ({ kind: "loop", set: parseFormula(set), actions }) as const;
const region = (location: number, set: string, ...moves: Stretch[][]): Region => ({
  location,
  set: parseFormula(set),
  moves,
});
const recurrence = (...regions: Region[]) => ({ kind: "recurrence", thread: 1, regions }) as const;

function repeat(body: Stretch[], times: string, requires: string, effect: Record<string, string>): Repetition {
  const terms = new Map(Object.entries(effect).map(([name, value]) => [name, parseTerm(value)]));
  return { body, times: parseTerm(times), requires: parseFormula(requires), effect: terms };
}

function verdict(question: Question, counterexample: Counterexample): string {
  const judgement = withBench(({ solver }) => checkEvidence(question, counterexample, solver));
  return judgement.kind === "valid" ? "valid" : judgement.cause;
}

describe("the stem", async () => {
  const { question, path } = await given(
    "threads 1\nglobal int x, y\ninit y < 5\nassume y > 0\nwhile (x > 0):\n  x -= y\n",
  );
  const round = path("[x > 0]", "x -= y");
  const enter = path("assume y > 0");

  test("must be possible", () => {
    expect(verdict(question, run({ x: 1 }, enter, loop("x > 0 && y == 0", round)))).toMatch(
      /step 1 of the stem is not possible/,
    );
  });

  test("must be a path from the entry", () => {
    expect(verdict(question, run({ x: 1 }, [], loop("x > 0 && y == 0", round)))).toMatch(/does not stand at/);
  });

  test("must reach the set", () => {
    expect(verdict(question, run({ x: 1, y: 1 }, enter, loop("x > 0 && y == 0", round)))).toMatch(
      /does not end in the recurrent set/,
    );
  });

  test("must start in an initial state of every thread", async () => {
    const { question, path } = await given("local int k = 0\nglobal nat n\nwhile (k + n != n || n < 0):\n  skip\n");
    const spin = (thread: number) =>
      path(`${thread}:${question.program.steps.find((step) => step.source === step.target)?.text}`);
    expect(verdict(question, run({ "k@2": 1 }, [], loop("k@2 == 1", spin(2)), 2))).toMatch(/initial state/);
    expect(verdict(question, run({ n: -1 }, [], loop("n < 0", spin(1))))).toMatch(/initial state/);
  });
});

describe("a loop", async () => {
  const { question, path } = await given("threads 1\nglobal int x\nwhile (x > 0):\n  x--\n");
  const round = path("[x > 0]", "x--");

  test.each([
    ["lead back into the set", "x > 0", round, /it is false that the loop can run/],
    ["be possible in all of the set", "true", round, /it is false that the loop can run/],
    ["take a step", "true", [], /a loop is empty/],
    ["come back to its location", "x > 0", path("[x > 0]"), /does not bring every thread back/],
    ["name real steps", "true", [{ thread: 1, step: 99, choices: [] }], /no item 99/],
    ["speak of real variables", "x > ghost", round, /ghost is no variable/],
  ])("must %s", (_, set, actions, cause) => {
    expect(verdict(question, run({ x: 9 }, [], loop(set, actions)))).toMatch(cause);
  });

  test("has no Boolean unknowns in its set", () => {
    expect(verdict(question, run({ x: 9 }, [], { ...loop("true", round), set: proposition("x") }))).toMatch(/Boolean/);
  });

  test("keeps a nat at 0 or more in every round", async () => {
    const { question, path } = await given("threads 1\nglobal nat n\nwhile (true):\n  n--\n");
    expect(verdict(question, run({ n: 9 }, [], loop("true", path("n--"))))).toMatch(/it is false that/);
  });

  test("makes each choice, from the state alone, within the guard", async () => {
    const { question, path } = await given("threads 1\nglobal int x, d\nwhile (x > 0):\n  d = pos()\n  x -= d\n");
    const choosing = (choice: string) =>
      verdict(question, run({ x: 1 }, [], loop("x > 0", path("[x > 0]", choice, "x -= d"))));
    expect(choosing("d = pos()@0")).toMatch(/it is false that/);
    expect(choosing("d = pos()")).toMatch(/makes 1 choices/);
    expect(choosing("d = pos()@?0")).toMatch(/\?0 is no variable/);
  });

  test("may choose by the values at the start of the round", async () => {
    const { question, path } = await given("threads 1\nglobal int x\nwhile (x > 0):\n  x = 0\n  x = nondet()\n");
    const choosing = (term: string) =>
      verdict(question, run({ x: 1 }, [], loop("x > 0", path("[x > 0]", "x = 0", `x = nondet()@${term}`))));
    expect(choosing("#old.x")).toBe("valid");
    expect(choosing("x")).toMatch(/it is false that/);
  });

  test("takes no step that only approximates its source", async () => {
    const { question, path } = await given("threads 1\nglobal int x\nwhile (true):\n  x++\n");
    const steps = question.program.steps.map((step) => ({ ...step, approximates: "an array" }));
    const counterexample = run({}, [], loop("true", path("x++")));
    expect(verdict(question, counterexample)).toBe("valid");
    expect(verdict({ ...question, program: { ...question.program, steps } }, counterexample)).toMatch(
      /only approximates an array/,
    );
  });
});

describe("threads", async () => {
  const text = "global int n = 0\nn++\nwhile (n > 2):\n  skip\n";
  const { path } = await given(text);
  const third = (threads: number) => run({}, path("1:n++", "2:n++", "3:n++"), loop("n == 3", path("[n > 2]")), threads);

  test("are as many as the claim says", async () => {
    expect(verdict(await questionOf(text), third(3))).toBe("valid");
    expect(verdict(await questionOf(text, { threads: 2 }), third(3))).toMatch(/not run by 3 threads/);
    expect(verdict(await questionOf(text, { threads: 2 }), third(2))).toMatch(/thread 3 does not stand/);
  });

  test.each([0, 2.5, 1e9])("are not %d", async (threads) => {
    expect(verdict(await questionOf(text), third(threads))).toMatch(/at least one thread|too large/);
  });
});

describe("the property", async () => {
  const counting =
    "global int n = 0\nwhile (true):\n  @tick n++\nproperty live: fair -> forall i. G F tick(i)\nproperty any: forall i. G F tick(i)\n";

  test("of termination allows no idle step", async () => {
    const { question, path } = await given("global int x = 0\nawait x > 0\n");
    expect(verdict(question, run({}, [], loop("x == 0", path("idle"))))).toMatch(/idle steps play no part/);
  });

  test("needs the idle condition in every round", async () => {
    const { question, path } = await given(
      "threads 2\nglobal int x = -5\nif (*):\n  await x > 0\n  @through skip\nwhile (true):\n  x++\nproperty p: true && exists i. F through(i)\n",
    );
    const [into, past] = question.program.steps.filter(({ source }) => source === question.program.entry);
    const stem = [into, past].map(({ id }, index) => ({ thread: index + 1, step: id, choices: [] }));
    expect(verdict(question, run({ x: -5 }, stem, loop("true", path("idle", "2:x++")), 2))).toMatch(/it is false that/);
  });

  test("is evaluated on all threads, the still ones too", async () => {
    const { question, path } = await given(counting, "live");
    const starving = run({}, [], loop("true", path("n++")), 2);
    expect(verdict(question, starving)).toMatch(/the run satisfies the property/);
    expect(verdict((await given(counting, "any")).question, starving)).toBe("valid");
  });

  test("is judged only on a trace that is given in full", async () => {
    const { question, path, at } = await given(counting, "any");
    const hidden = repeat(path("2:n++"), "1", "true", { n: "n + #rounds" });
    expect(verdict(question, run({}, [], loop("true", path("n++", hidden)), 2))).toMatch(/given in full/);
    expect(verdict(question, run({}, [], recurrence(region(at("n++"), "true", path("n++")))))).toMatch(
      /refutes only termination/,
    );
  });

  test("of assertions needs a failing step at the end of a finite run", async () => {
    const text = "global int x\nwhile (true):\n  assert x < 5\nproperty ends: terminates\n";
    const { question, path } = await given(text, "assertions");
    const passing = question.program.steps
      .filter(({ kind }) => kind === "command")
      .map(({ id }) => ({ thread: 1, step: id, choices: [] }));
    const failing = run({ x: 5 }, path("failure"), { kind: "failure" });
    expect(verdict(question, failing)).toBe("valid");
    expect(verdict(question, run({}, passing, { kind: "failure" }))).toMatch(/no assertion fails/);
    expect(verdict(question, run({}, [], loop("x == 0", passing)))).toMatch(/only a finite run/);
    expect(verdict((await given(text, "ends")).question, failing)).toMatch(/only an infinite run/);
  });
});

describe("regions", async () => {
  const nested = (bound: string) =>
    given(`threads 1\nglobal int x, i\nwhile (${bound}):\n  i = 0\n  while (i < x):\n    i++\n  x++\n`);
  const { question, path, at } = await nested("x < 9");
  const outer = (set: string) => region(at("[x < 9]"), set, path("[x < 9]", "i = 0"));
  const inner = (set: string) => region(at("[i < x]"), set, path("[i < x]", "i++"), path("[i >= x]", "x++"));

  test("prove a run that follows no one cycle, which replays", async () => {
    const { question, path, at } = await nested("x >= 0");
    const regions = [
      region(at("[x >= 0]"), "x >= 0", path("[x >= 0]", "i = 0")),
      region(at("[i < x]"), "x >= 0", path("[i < x]", "i++"), path("[i >= x]", "x++")),
    ];
    const counterexample = run({ x: 1 }, [], recurrence(...regions));
    expect(verdict(question, counterexample)).toBe("valid");
    const shown = replay(question, counterexample, 3).rounds.map((events) =>
      events.map((event) => event.kind === "step" && event.step.text),
    );
    expect(shown).toEqual([
      ["[x >= 0]", "i = 0"],
      ["[i < x]", "i++"],
      ["[i >= x]", "x++"],
    ]);
  });

  test.each([
    ["leave a move in each state", [outer("true"), inner("true")], /it is false that from each state/],
    ["be closed", [outer("x < 9"), inner("x < 9")], /it is false that from each state/],
    ["hold where each move ends", [outer("x < 9")], /has no region/],
    ["hold where the stem ends", [outer("false"), inner("false")], /does not end in the recurrent set/],
    ["have no empty move", [region(at("[x < 9]"), "true", [])], /a move is empty/],
    ["be one to a location", [outer("false"), outer("true")], /the same location/],
  ])("must %s", (_, regions, cause) => {
    expect(verdict(question, run({}, [], recurrence(...regions)))).toMatch(cause);
  });

  test("move no other thread", async () => {
    const { question, path, at } = await given("global int x\nx++\n");
    expect(verdict(question, run({}, [], recurrence(region(at("x++"), "true", path("2:x++"))), 2))).toMatch(
      /only thread 1 moves/,
    );
  });
});

describe("a repetition", async () => {
  const counting = (stuck: string) =>
    given(`threads 1\nglobal int i = 0, s = 0\nwhile (i < 1000000):\n  i++\n  s += 2\nwhile (${stuck}):\n  skip\n`);
  const within = "i + #rounds <= 1000000";
  const exact = { i: "i + #rounds", s: "s + 2*#rounds" };
  async function judge(stuck: string, times: string, requires: string, effect: Record<string, string>) {
    const { question, path } = await counting(stuck);
    const stem = path(repeat(path("[i < 1000000]", "i++", "s += 2"), times, requires, effect), "[i >= 1000000]");
    const counterexample = run({}, stem, loop(stuck, path(`[${stuck}]`)));
    return { question, counterexample, cause: verdict(question, counterexample) };
  }

  test("stands for a million rounds, and replays as one event", async () => {
    const { question, counterexample, cause } = await judge("s == 2000000", "1000000", within, exact);
    expect(cause).toBe("valid");
    const [event] = replay(question, counterexample).stem;
    expect(event).toMatchObject({ kind: "repetition", times: 1000000n, firstRound: { length: 3 } });
    expect(event.state.get("s")).toBe(2000000n);
  });

  test("may lose a variable that no test reads", async () => {
    expect((await judge("i > 7", "1000000", within, { i: exact.i })).cause).toBe("valid");
  });

  test.each([
    ["meet its requirement", "i > 1000000", "1000001", within, exact, /step 1 of the stem is not possible/],
    [
      "require enough",
      "i > 1000000",
      "1000001",
      "i < 1000000",
      exact,
      /false that repetition 1 can run each further round/,
    ],
    [
      "be right about its first round",
      "s == 2000001",
      "1000000",
      within,
      { ...exact, s: "s + 2*#rounds + 1" },
      /its first round/,
    ],
    ["be right about later rounds", "s == 2", "1000000", within, { ...exact, s: "s + 2" }, /each further round/],
    [
      "not keep the value of a variable that it leaves out",
      "s == 0",
      "1000000",
      within,
      { i: exact.i },
      /s, whose value is lost/,
    ],
    ["run at least once", "s == 0", "0", "true", { ...exact, i: "1000000" }, /step 1 of the stem is not possible/],
  ])("must %s", async (_, stuck, times, requires, effect, cause) => {
    expect((await judge(stuck, times, requires, effect)).cause).toMatch(cause);
  });

  test("in a loop cannot rely on a lost value, or run no round", async () => {
    const { question, path } = await given("threads 1\nglobal int x\nwhile (x > 0):\n  x--\n");
    const looping = (repetition: Repetition) => verdict(question, run({ x: 9 }, [], loop("x > 0", [repetition])));
    const body = path("[x > 0]", "x--");
    expect(looping(repeat(body, "1", "x > 0 && #rounds == 1", {}))).toMatch(/false that the loop can run/);
    expect(looping(repeat(body, "0", "x >= #rounds", { x: "x - #rounds" }))).toMatch(/false that the loop can run/);
    expect(looping(repeat(body, "1", "x > 0", {}))).not.toBe("valid");
    expect(looping(repeat([], "1", "true", {}))).toMatch(/a loop is empty/);
  });
});

describe("sizes", async () => {
  const { question, path } = await given("threads 1\nglobal int x, y\nwhile (true):\n  x = x * x + y\n");
  const [square] = path("x = x * x + y");

  const squares = range(100).map(() => square);

  test("a number that explodes is lost, which only a test of it minds", () => {
    expect(verdict(question, run({ x: 2 }, squares, loop("true", [square])))).toBe("valid");
    expect(verdict(question, run({ x: 2 }, squares, loop("x == 0 && y == 0", [square])))).toMatch(/lost or too large/);
  });

  test("a loop whose terms would explode is checked", () => {
    const counterexample = run({ x: 2 }, [], loop("true", squares));
    expect(verdict(question, counterexample)).toBe("valid");
    expect(replay(question, counterexample).rounds[0].at(-1)?.state).toEqual(new Map([["y", 0n]]));
  });

  test("deep nesting is refused", () => {
    const deep = range(50).reduce<Stretch>((body) => repeat([body], "1", "true", {}), square);
    expect(verdict(question, run({}, [], loop("true", [deep])))).toMatch(/nested too deeply/);
    const evidence = run({}, [], loop("true", []));
    const text = encodeCertificate({ threads: 1, verdicts: [{ property: "termination", answer: "NO", evidence }] });
    const deeper = `${'[{"times":"1","requires":"true","effect":[],"body":'.repeat(20_000)}[]${"}]".repeat(20_000)}`;
    expect(() => decodeCertificate(text.replace(/"stem": ?\[\]/, `"stem":${deeper}`))).toThrow(/nested too deeply/);
  });
});
