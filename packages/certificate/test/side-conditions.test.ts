import { readFileSync } from "node:fs";
import { checkEvidence, type Node, type PruningProof } from "@proofspace/certificate";
import { at, parseFormula } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { describe, expect, test } from "vitest";
import { withBench } from "../../core/test/inline.ts";
import { type QuestionOptions, questionOf } from "../../core/test/questions.ts";
import { Author, components, conclude, facts, faultsOf, invariant, pigeonhole, sink } from "./by-hand.ts";

// Every question that a proof is rejected for here is false. The proof is right but for one side condition:
// either that is its only fault, or it is accepted for a like question that is true.

/** A program of benchmarks/prog-traps, with another property if one is given. */
function trap(name: string, { formula, ...options }: QuestionOptions & { formula?: string } = {}): Promise<Question> {
  const text = readFileSync(new URL(`../../../benchmarks/prog-traps/${name}.prog`, import.meta.url), "utf8");
  return questionOf(formula ? `${text.replace(/^property.*/m, "")}property p: ${formula}` : text, options);
}

function judge(question: Question, proof: PruningProof): string {
  return withBench(({ solver }) => checkEvidence(question, proof, solver)).kind;
}

function expectOnlyFault(question: Question, proof: PruningProof, fault: RegExp): void {
  expect(judge(question, proof)).toBe("invalid");
  expect(faultsOf(question, proof).filter((found) => !fault.test(found))).toEqual([]);
}

function expectOnlyFor(holds: Question, fails: Question, proof: PruningProof): void {
  expect(faultsOf(holds, proof)).toEqual([]);
  expect(judge(fails, proof)).toBe("invalid");
}

function splitAt(question: Question, step: RegExp, ...cases: string[]) {
  const { source } = at(
    question.program.steps.filter(({ text }) => step.test(text)),
    0,
  );
  return [{ location: source, cases: cases.map(parseFormula) }];
}

/** No thread moves for ever, for it comes to no cycle. */
const noCycles = (by: Author) => [by.lemma(/./), components, components];

describe("the graph and the invariants", () => {
  test("the cases of a location cover a blocked thread's states too", async () => {
    const question = await trap("stuck-after-write");
    const by = new Author(question, splitAt(question, /assume ok/, "ok > 0 && b > 0", "ok > 0 && b <= 0"));
    const invariants = [invariant("flag == 0"), invariant("ok@1 == 0", by.everywhere)];
    const proof = by.proof(invariants, [by.impossible(/^\[flag/), ...noCycles(by)]);
    expectOnlyFault(question, proof, /the cases of location \d cover every state/);
  });

  test("a write to a nat is a test, at which a thread can be blocked", async () => {
    const question = await questionOf(
      "global bool flag = false\nlocal nat k = 0\nwhile (flag): skip\nflag = true\nk--",
    );
    const by = new Author(question, splitAt(question, /k--/, "k > 0"));
    const invariants = [invariant("flag == 0"), invariant("k@1 == 0", by.before(/flag/))];
    const proof = by.proof(invariants, [by.impossible(/^\[flag/), ...noCycles(by)]);
    expectOnlyFault(question, proof, /the cases of location \d cover every state/);
  });

  test("the cases read only the thread's own locals", async () => {
    const question = await trap("overtaken-at-test");
    const by = new Author(question, splitAt(question, /m <= s/, "m <= s", "m > s"));
    expectOnlyFault(question, by.proof([], noCycles(by)), /read more than the thread's own locals/);
  });

  test("there may be only one thread", async () => {
    const question = await trap("alone-at-barrier", { formula: "fair -> exists i. G F done(i)" });
    const by = new Author(question);
    const start = by.before(/n\+\+/);
    const lines = [by.lemma(/n\+\+/, start), components, conclude, by.impossible(/idle at await/), ...noCycles(by)];
    expectOnlyFault(question, by.proof([invariant(`n + #${start} >= 2`)], lines), /hold at the start/);
  });

  test("each thread draws its own initial values", async () => {
    const question = await trap("own-start-values");
    const by = new Author(question);
    const invariants = [
      invariant("v@1 == v@2", by.everywhere, by.everywhere),
      invariant("g == v@1", by.before(/g != v/)),
    ];
    expectOnlyFault(question, by.proof(invariants, [by.impossible(/g != v/), ...noCycles(by)]), /hold at the start/);
  });

  test("a fact of two threads must survive the steps of a third", async () => {
    const [two, any] = [await trap("third-arrival", { threads: 2 }), await trap("third-arrival")];
    const by = new Author(two);
    const start = by.before(/count\+\+/);
    const past = by.everywhere.filter((place) => !start.includes(place));
    const invariants = [
      invariant("count <= 1", start),
      invariant("count <= 2", past),
      invariant("count == 0", start, start),
      invariant("count <= 1", start, past),
    ];
    const proof = by.proof(invariants, [by.impossible(/fails/), components]);
    expectOnlyFor(two, any, proof);
    expectOnlyFault(any, proof, /the invariants survive step 0 .* for threads at places \d, \d/);
  });

  test("steps are not joined where another thread can come between", async () => {
    const [one, two] = [
      await trap("overtaken-at-test", { threads: 1 }),
      await trap("overtaken-at-test", { threads: 2 }),
    ];
    const joinAll = (question: Question, tracking: "all" | "witnesses") =>
      new Author(question).proof(
        [],
        [
          ({ nodes, edges }) => ({
            rule: "join",
            nodes: [...nodes.keys()].filter(
              (node) => !edges.some((edge) => edge.source === node && edge.target === node),
            ),
          }),
          components,
        ],
        tracking,
      );
    expect(faultsOf(one, joinAll(one, "all"))).toEqual([]);
    expectOnlyFault(two, joinAll(two, "all"), /leaves runs/);
    const any = await trap("overtaken-at-test");
    expectOnlyFault(any, joinAll(any, "witnesses"), /cannot be joined beside an environment/);
  });
});

/** A lock is taken again and again under fairness: if not, its holder would leave, and nobody could idle. */
async function lockProof() {
  const fair = await trap("assumption-met-by-others", { formula: "fair -> exists i. G F enter(i)" });
  const by = new Author(fair);
  const lines = [
    by.lemma(/held = false/, by.before(/held = false/)),
    components,
    conclude,
    by.impossible(/idle/),
    components,
  ];
  return { fair, proof: by.proof([invariant(`held == ${by.count(/held = false/)}`)], lines) };
}

describe("the property", () => {
  test("both directions of <-> must be proved", async () => {
    const { fair, proof } = await lockProof();
    const both = await trap("assumption-met-by-others", { formula: "fair <-> exists i. G F enter(i)" });
    expectOnlyFor(fair, both, proof);
  });

  test("only whole conjuncts are dropped, never a disjunct", async () => {
    const { fair, proof } = await lockProof();
    const formula = "(forall i. G F step(i) || F G !step(i)) -> exists i. G F enter(i)";
    expectOnlyFor(fair, await trap("assumption-met-by-others", { formula }), proof);
  });

  test("G F p makes a thread move only if no other thread's step can satisfy p", async () => {
    const { fair, proof } = await lockProof();
    expectOnlyFor(fair, await trap("assumption-met-by-others"), proof);
  });

  test("an exists under a forall is not tracked", async () => {
    const swapped = await trap("each-has-another", { formula: "forall j. exists i. i == j || G !work(j)" });
    expectOnlyFor(swapped, await trap("each-has-another"), new Author(swapped).proof([], []));
  });

  test("existential threads may be equal", async () => {
    const distinct = await trap("winner-works", { formula: "forall i j. i != j -> F win(i) -> G !work(j)" });
    const by = new Author(distinct);
    const past = by.before(/skip|exit/);
    const invariants = [invariant("taken == 1", past), invariant("false", past, past)];
    const lines = [by.impossible(/./, ({ places }) => places.every((place) => past.includes(place))), components];
    expectOnlyFor(distinct, await trap("winner-works"), by.proof(invariants, lines));
  });

  test("the environment may be empty", async () => {
    const two = await trap("alone-at-barrier", { threads: 2 });
    const by = new Author(two);
    const start = by.before(/n\+\+/);
    const waits = ({ places }: Node) => !places.some((place) => start.includes(place));
    const lines = [
      components,
      by.lemma(/n\+\+/, start),
      components,
      conclude,
      conclude,
      by.impossible(/idle at await/, waits),
      components,
    ];
    const proof = by.proof([invariant(`n == ${by.count(/idle/)}`)], lines);
    expectOnlyFor(two, await trap("alone-at-barrier"), proof);
  });

  test("a counter counts the tracked threads too", async () => {
    const question = await trap("alone-at-barrier", { threads: 1 });
    const by = new Author(question);
    const lines = [facts(({ places }) => `#${places} == 0`), by.impossible(/./), components];
    const proof = by.proof([invariant(`n == ${by.count(/idle/)}`)], lines);
    expectOnlyFault(question, proof, /an entry to node 0 establishes the facts/);
  });

  test("a failing step must be unreachable, and not only rare", async () => {
    const question = await trap("third-arrival");
    const by = new Author(question);
    const proof = by.proof([], [by.lemma(/./, by.everywhere), components, components]);
    expectOnlyFault(question, proof, /leaves runs/);
  });
});

describe("pruning", () => {
  test("nothing settles of a thread that may have stopped", async () => {
    const question = await trap("holder-stops");
    const by = new Author(question, splitAt(question, /!got/, "got > 0", "got <= 0"));
    const holding = /^\[got|held = false/;
    const invariants = [invariant(`held == ${by.count(holding)}`)];
    const leaves = by.everywhere.filter((place) => !by.before(/!got|atomic/).includes(place));
    const lines = [by.lemma(/^\[got|held = false|\[!held\]/, leaves), components, conclude];
    const proof = by.proof(invariants, [...lines, by.impossible(/atomic/), ...noCycles(by)]);
    expectOnlyFault(question, proof, /\(divide\): .* is impossible/);
  });

  test("an idle step is a step into its location", async () => {
    const question = await trap("alone-at-barrier", { formula: "fair -> exists i. G F done(i)" });
    const by = new Author(question);
    const lines = [
      by.lemma(/^$/, by.before(/n\+\+|await/)),
      components,
      conclude,
      by.impossible(/n\+\+|await/),
      components,
    ];
    expectOnlyFault(question, by.proof([], lines), /the named thread satisfies its settled fact/);
  });

  test("no step of another thread may raise a rank", async () => {
    const question = await trap("leapfrog");
    const by = new Author(question);
    const term = ({ places }: Node) => `2*(g - k@1) - ${Number(by.before(/atomic/).includes(at(places, 0)))}`;
    const lines = [by.lemma(/./), components, by.rank(term, /k < g/, 1), components, components];
    expectOnlyFault(question, by.proof([], lines), /does not raise the rank/);
  });

  test.each([
    ["lowers", "assume x > 0\n    x -= nondet() % 2"],
    ["bounds", "assume x > 0 || nondet()\n    x--"],
  ])("a step that is ruled out %s the rank on every execution", async (_, body) => {
    const question = await questionOf(`global int x\nwhile (true):\n  atomic:\n    ${body}`);
    const by = new Author(question);
    expectOnlyFault(question, by.proof([], [by.rank(() => "x", /./), components]), /lowers a bounded rank/);
  });

  test("a local of the environment can neither sink nor rank", async () => {
    const question = await trap("one-sinks-one-stays");
    const by = new Author(question);
    for (const line of [sink("k@0"), by.rank(() => "k@0", /k--/)]) {
      expectOnlyFault(question, by.proof([], [line]), /reads k@0, which is not one of its variables/);
    }
  });

  test("threads may end in different components", async () => {
    const question = await trap("one-sinks-one-stays");
    const by = new Author(question);
    const handsOver = ({ places }: Node) => (by.before(/k--/).includes(at(places, 0)) ? "turn" : "1 - turn");
    const alone = [by.rank(handsOver, /./, 1), components];
    const lines = [by.lemma(/./), components, ...alone, ...alone, components];
    expectOnlyFault(question, by.proof([], lines), /does not raise the rank/);
  });

  test("pigeonhole gives no bound below 0", async () => {
    const question = await trap("empty-range");
    const by = new Author(question);
    const drawn = by.everywhere.filter((place) => !by.before(/./).includes(place));
    const invariants = [
      invariant("#0 >= 0"),
      invariant("lo <= hi", by.before(/hi\+\+/)),
      invariant("lo <= m@1 && m@1 < hi", drawn),
      invariant("m@1 != m@2", drawn, drawn),
    ];
    const lines = [pigeonhole(drawn, "m@0", "lo", "hi - 1"), by.impossible(/hi < lo/), ...noCycles(by)];
    expectOnlyFault(question, by.proof(invariants, lines), /\(divide\): .* is impossible/);
  });

  test.each([
    ["every two differ, at one location too", "0"],
    ["every counted thread meets the bounds", "m@0"],
  ])("pigeonhole needs that %s", async (_, value) => {
    const question = await questionOf("global nat n = 0\nlocal nat m\nm = n++\nwhile (true): assume n >= 2");
    const by = new Author(question);
    const drawn = by.before(/assume/);
    const invariants = [
      invariant(`n == #${drawn}`),
      invariant("m@1 < n", drawn),
      invariant("m@1 != m@2", drawn, drawn),
    ];
    const lines = [pigeonhole(drawn, value, "0", "0"), by.impossible(/assume/), ...noCycles(by)];
    expectOnlyFault(question, by.proof(invariants, lines), /distinct values within the bounds/);
  });

  test("a loop in which no thread stays may still recur", async () => {
    const question = await trap("inner-loop-revisited");
    const by = new Author(question);
    const proof = by.proof([], [by.lemma(/k < 2|k\+\+/), components, conclude]);
    expectOnlyFault(question, proof, /a step that the lemma stops may still recur/);
  });

  test("a named thread is there only from some time on", async () => {
    const question = await trap("spin-after-fuel", { threads: 1 });
    const by = new Author(question);
    const named = [facts(() => "fuel == 1"), by.impossible(/fuel <= 0/), components];
    const lines = [by.rank(() => "fuel", /fuel--/), by.lemma(/./), ...named, components];
    const proof = by.proof([invariant("fuel > 0", by.before(/fuel--/))], lines);
    expectOnlyFault(question, proof, /an entry to node \d establishes/);
  });

  test("a step that is ruled out may still occur in the stem", async () => {
    const question = await trap("spin-after-fuel", { threads: 1 });
    const by = new Author(question);
    const lowering = by.rank(() => "fuel", /fuel--/);
    const lines = [lowering, facts(() => "fuel == 1"), by.impossible(/fuel <= 0/), components];
    const proof = by.proof([invariant("fuel > 0", by.before(/fuel--/))], lines, "all");
    expectOnlyFault(question, proof, /\(refine\): the edge .* establishes the facts/);
  });

  test("a term is below 0 only in the case in which it sinks", async () => {
    const question = await questionOf("global int x\nwhile (true):\n  atomic:\n    assume x >= 0\n    if (*): x--");
    const by = new Author(question);
    const closing = [by.impossible(/./), components];
    expectOnlyFault(question, by.proof([], [sink("x"), ...closing, ...closing]), /step 2 \(divide\)/);
  });
});
