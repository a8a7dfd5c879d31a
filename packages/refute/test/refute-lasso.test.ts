import { checkEvidence } from "@proofspace/certificate";
import { TRUE } from "@proofspace/logic";
import type { Lasso, Question } from "@proofspace/program";
import { BUILT_IN_PLUGINS, type Plugin } from "@proofspace/ranking";
import { expect, test } from "vitest";
import { withBench } from "../../core/test/inline.ts";
import { benchmark, questionOf } from "../../core/test/questions.ts";
import { refuteLasso } from "../src/nontermination/lasso.ts";

/** Every lasso of the thread graph whose stem and loop have at most these lengths, with the shortest stems first. */
function* lassosOf({ program }: Question, threads: number, stemLength: number, loopLength: number): Generator<Lasso> {
  type Walk = { control: number[]; word: Lasso["stem"] };
  function* walks(control: number[], length: number): Generator<Walk> {
    const queue: Walk[] = [{ control, word: [] }];
    for (const walk of queue) {
      yield walk;
      for (const [index, location] of walk.word.length < length ? walk.control.entries() : []) {
        for (const { id, target } of program.steps.filter(
          ({ source, kind }) => source === location && kind !== "idle",
        )) {
          queue.push({
            control: walk.control.with(index, target),
            word: [...walk.word, { thread: index + 1, step: id }],
          });
        }
      }
    }
  }
  for (const stem of walks(new Array(threads).fill(program.entry), stemLength)) {
    for (const loop of walks(stem.control, loopLength)) {
      if (loop.word.length > 0 && `${loop.control}` === `${stem.control}`)
        yield { threads, stem: stem.word, loop: loop.word };
    }
  }
}

function firstRefutation(question: Question, lassos: Iterable<Lasso>, plugins?: readonly Plugin[]) {
  return withBench((bench) => {
    for (const lasso of lassos) {
      const counterexample = refuteLasso(question, lasso, bench);
      if (counterexample) return checkEvidence(question, counterexample, bench.solver).kind;
    }
    return "none";
  }, plugins);
}

test.each([
  ["parameterized/first-iteration.prog", 1, 1, 3],
  ["parameterized/decrement-natural-step.prog", 1, 2, 3],
  ["parameterized/duelling-proposers.prog", 2, 1, 4],
  ["parameterized/cas-counter-each-thread.prog", 2, 0, 7],
  ["prog-traps/leapfrog.prog", 2, 0, 4],
  ["prog-traps/one-sinks-one-stays.prog", 2, 2, 2],
])("a lasso of %s runs for ever", async (path, threads, stem, loop) => {
  const question = await benchmark(path);
  expect(firstRefutation(question, lassosOf(question, threads, stem, loop))).toBe("valid");
});

test.each([
  ["parameterized/decrement.prog", 2, 2, 4],
  ["parameterized/duelling-proposers.prog", 1, 3, 4],
  ["parameterized/nested-growing-loop.prog", 1, 4, 8],
  ["prog-traps/leapfrog.prog", 1, 2, 4],
])("no lasso of %s does with %i threads", async (path, threads, stem, loop) => {
  const question = await benchmark(path);
  expect(firstRefutation(question, lassosOf(question, threads, stem, loop))).toBe("none");
});

test("wrong and malformed findings are passed over", async () => {
  const claiming = (edges: number[]): Plugin => ({
    name: "wrong",
    proves: "nontermination",
    find: () => ({ kind: "nontermination", sets: [TRUE], moves: [{ edges, choices: [] }] }),
  });
  const wrong = [claiming([0]), claiming([7]), claiming([])];
  const question = await questionOf("threads 1\nglobal int x, y\nwhile (x > 0):\n  x += y\n");
  expect(firstRefutation(question, lassosOf(question, 1, 0, 2), wrong)).toBe("none");
  expect(firstRefutation(question, lassosOf(question, 1, 0, 2), [...wrong, ...BUILT_IN_PLUGINS])).toBe("valid");
});
