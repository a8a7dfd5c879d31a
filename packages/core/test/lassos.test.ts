import { checkEvidence, type LassoProof } from "@proofspace/certificate";
import { at, parseFormula, parseTerm, showTerm, type Term } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { accepts, type Basis, DOLLAR, differenceAutomaton, wordOf } from "@proofspace/qpa";
import { coversLasso, findInclusion, sampleLassos } from "@proofspace/qpa/search";
import { describe, expect, it } from "vitest";
import type { Progress } from "../../pool/src/search.ts";
import { GrowingBasis } from "../src/lassos/basis.ts";
import { lassoRule } from "../src/lassos/engine.ts";
import { completed } from "../src/lassos/inclusion.ts";
import { runInline, withBench } from "./inline.ts";
import { benchmark, questionOf } from "./questions.ts";

const FINE = { pairs: true, views: 8 };

const named = (name: string) => benchmark(`parameterized/${name}.prog`);

async function proofOf(question: Question): Promise<LassoProof> {
  const { evidence, reason } = await runInline(lassoRule, question);
  if (evidence?.kind !== "lassos") throw new Error(reason);
  return evidence;
}

function faultOf(question: Question, proof: LassoProof): string | undefined {
  const judgement = withBench(({ solver }) => checkEvidence(question, proof, solver));
  return judgement.kind === "invalid" ? judgement.cause : undefined;
}

function basisWith(question: Question, ...ranks: string[]): Basis {
  const { draft } = new GrowingBasis(question.program, [
    { ranks: ranks.map((text) => ({ rank: parseTerm(text) })), steps: [] },
  ]);
  return withBench(({ solver }) => completed(question, draft, solver));
}

describe("Algorithm 1 for every thread count", { timeout: 120_000 }, () => {
  it.each([
    "work-queue",
    "treiber-stack-drain",
    "pool-with-refill-credits",
    "shared-halving",
    "fetch-max",
    "tas-lock-occupancy",
    "leader-election-once",
    "ticket-arrival-order",
    "nested-locks-one-order",
    "ticket-lock-command-atoms",
  ])("proves %s", async (name) => {
    expect((await runInline(lassoRule, await named(name))).answer).toBe("YES");
  });

  it("proves the ticket lock, and the proof fails for a lock that skips a number", async () => {
    const proof = await proofOf(await named("ticket-lock"));
    expect(faultOf(await named("ticket-skips-a-number"), proof)).toMatch(/the triple .* is valid/);
    expect(faultOf(await named("ticket-free-start"), proof)).toMatch(/holds at the start/);
    expect(faultOf(await named("ticket-any-scheduler"), proof)).toBeDefined();
  });

  it("proves it under other names, declared in another order", async () => {
    const question = await questionOf(`local nat zz
global nat a = 0
global nat old = 0
while (true):
  zz = a++
  while (old < zz): skip
  @inside skip
  old++
property served: fair -> forall who. G F inside(who)`);
    expect((await runInline(lassoRule, question)).answer).toBe("YES");
  });

  it.each([
    ["parameterized/decrement-natural-step", 1],
    ["parameterized/ticket-skips-a-number", 1],
    ["parameterized/tas-lock-each-thread", 2],
    ["parameterized/stride-by-arrival", 3],
    ["parameterized/single-victim-lock", 3],
    ["prog-traps/each-has-another", 2],
    ["prog-traps/holder-stops", 2],
    ["prog-traps/third-arrival", 3],
  ])("refutes %s with %i threads", async (name, threads) => {
    expect((await runInline(lassoRule, await benchmark(`${name}.prog`))).evidence).toMatchObject({
      kind: "counterexample",
      threads,
    });
  });

  it("honours the sentence of a termination property, and tells its ranks", async () => {
    const question = await questionOf(`global nat x
while (true):
  if (*):
    @refill x = nondet()
  else: x--
property quiet: (forall i. F G !refill(i)) -> false`);
    const ranks: Term[] = [];
    const weakened: Question = { ...question, property: { ...question.property, kind: "termination" } };
    const result = await runInline((search) => lassoRule(search, (rank) => ranks.push(rank)), weakened);
    expect(result.answer).toBe("YES");
    expect(ranks.map((rank) => showTerm(rank))).toContain("x - 1");
  });

  it("says so where a proof would have to count threads", async () => {
    const events: Progress[] = [];
    const result = await runInline(lassoRule, await named("reference-count"), {
      report: (event) => events.push(event),
    });
    expect(result.reason).toMatch(/up to \d threads are covered, but no emptiness certificate/);
    expect(events.some(({ kind }) => kind === "lassos")).toBe(true);
  });

  it("sets aside a lasso that it cannot decide, names it, and gives no answer", async () => {
    // No linear rank covers the lassos of this loop, which does end.
    const question = await questionOf(
      "global int x, y\nwhile (true):\n  atomic:\n    assume x > 0\n    x += y\n    y--",
    );
    const events: Progress[] = [];
    const result = await runInline(lassoRule, question, { work: 300_000, report: (event) => events.push(event) });
    expect(result.answer).toBe("MAYBE");
    expect(events).toContainEqual({
      kind: "left",
      topic: "lassos",
      text: expect.stringMatching(/the lasso .*\$ <atomic/),
    });
  });
});

describe("the search of the difference", async () => {
  const question = await named("work-queue");

  it("samples several lassos, each of which the difference automaton accepts", () => {
    const basis = basisWith(question, "jobs");
    const lassos = withBench(({ solver }) => [...sampleLassos(question, basis, 2, solver)]);
    expect(lassos.length).toBeGreaterThan(2);
    for (const lasso of lassos) {
      expect(accepts(differenceAutomaton(question, basis), 2, wordOf(lasso))).toBe(true);
      expect(withBench(({ solver }) => coversLasso(question, basis, lasso, solver))).toBe(false);
    }
  });

  it("finds a certificate only once no lasso is left", () => {
    const found = (basis: Basis) => withBench(({ solver }) => findInclusion(question, basis, FINE, solver));
    expect(found(basisWith(question, "jobs"))).toBeUndefined();
    expect(found(basisWith(question, "size@1"))).toBeUndefined();
    const inclusion = found(basisWith(question, "jobs", "size@1"));
    expect(
      inclusion && withBench(({ solver }) => checkEvidence(question, { kind: "lassos", ...inclusion }, solver).kind),
    ).toBe("valid");
  });
});

describe("the checker of the lasso rule", async () => {
  const question = await named("decrement");
  const proof = await proofOf(question);
  const { basis } = proof;
  const fault = (change: Partial<Basis>, of = question) => faultOf(of, { ...proof, basis: { ...basis, ...change } });
  const next = basis.assertions.length;
  const plus = (...texts: string[]) => [...basis.assertions, ...texts.map(parseFormula)];
  const fact = (offset: number, ...threads: number[]) => ({ assertion: next + offset, threads });

  it("rejects the proof of decrement when the step may be 0", async () => {
    expect(fault({})).toBeUndefined();
    expect(fault({}, await named("decrement-natural-step"))).toMatch(/the triple .* is valid/);
  });

  it("needs the triples of the stem, of $ and of the loop, and the ranking formula", () => {
    const commands = new Set(basis.triples.map(({ command }) => command));
    expect(commands.size).toBe(4);
    for (const dropped of commands) {
      const triples = basis.triples.filter(({ command }) => command !== dropped);
      expect(fault({ triples })).toMatch(/emptiness certificate/);
    }
    expect(fault({ rankings: basis.rankings.slice(0, 1) })).toMatch(/start formula/);
  });

  it("wants both facts of a rank, about the same thread", () => {
    const assertions = plus("d@1 < old'd@1", "old'd@1 >= 0");
    const ranked = (...facts: ReturnType<typeof fact>[]) =>
      fault({ assertions, rankings: [...basis.rankings, { rank: parseTerm("d@1"), facts }] });
    expect(ranked(fact(0, 1), fact(1, 1))).toBeUndefined();
    expect(ranked(fact(0, 1), fact(1, 2))).toMatch(/fall from 0 or more/);
    expect(ranked(fact(0, 1))).toMatch(/fall from 0 or more/);
    expect(ranked(fact(0, 2), fact(1, 2))).toMatch(/threads of its facts/);
  });

  it("takes old to be the state at $, and at no other time", () => {
    const assertions = plus("old'x == x");
    const from = (command: number) =>
      fault({ assertions, triples: [...basis.triples, { pre: [], command, thread: 1, post: fact(0) }] });
    expect(from(DOLLAR)).toBeUndefined();
    expect(from(0)).toMatch(/the triple .* is valid/);
    expect(fault({ assertions, initial: [next] })).toMatch(/holds at the start/);
    expect(fault({ rankings: [{ rank: parseTerm("old'x"), facts: [] }] })).toMatch(/neither a global nor/);
  });

  it("keeps threads, choices and locals apart", () => {
    const triples = (post: ReturnType<typeof fact>, thread = 1) => [{ pre: [], command: 0, thread, post }];
    expect(fault({ assertions: plus("d@1 >= d@2"), triples: triples(fact(0, 1, 1)) })).toMatch(
      /cannot be said of the threads/,
    );
    expect(fault({ assertions: plus("x > 0"), triples: triples(fact(0), 0) })).toMatch(/must name the thread/);
    for (const text of ["?0 > 0", "d > 0", "x@1 > 0", "d@01 > 0"])
      expect(fault({ assertions: plus(text) })).toMatch(/neither a global nor/);
  });

  it("wants every repetition covered, not just the first round", async () => {
    // The loop of the paper's example lowers x in its first round only.
    const text = (later: number) => `local int x, y = 1\nwhile (x > 0):\n  atomic:\n    x -= y\n    y = ${later}`;
    const [ends, runs] = [await questionOf(text(1)), await questionOf(text(-1))];
    const first = {
      threads: 1,
      stem: [],
      loop: runs.program.steps.filter(({ target }) => target !== 2).map(({ id }) => ({ thread: 1, step: id })),
    };
    const sound = await proofOf(ends);
    const covering = { ...sound.basis, triples: [] };
    expect(withBench(({ solver }) => coversLasso(runs, covering, first, solver))).toBe(true);
    expect(withBench(({ solver }) => findInclusion(runs, covering, FINE, solver))).toBeUndefined();
    const step = at(first.loop, 1).step;
    const valid = sound.basis.triples.filter(({ command, pre }) => command !== step || pre.length > 0);
    expect(faultOf(runs, { ...sound, basis: { ...sound.basis, triples: valid } })).toMatch(/emptiness certificate/);
  });

  it("gives no rank to a run that fails an assertion", async () => {
    const safety = await questionOf("global int x\nlocal int d\nx = pos()\nd = pos()\nassert x < 0");
    expect(fault({ triples: [] }, safety)).toMatch(/is a contradiction/);
  });
});
