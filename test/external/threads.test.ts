// The outcomes of random threaded programs: under gcc, by trying every interleaving, and in the reader's model.
import { execFileSync } from "node:child_process";
import { Random, range } from "@proofspace/logic";
import { enumeration } from "@proofspace/pruning";
import { expect, test } from "vitest";
import { runInline, withBench } from "../../packages/core/test/inline.ts";
import { readProgram } from "../../packages/frontend/src/index.ts";
import { probe } from "../../packages/refute/src/explicit/probe.ts";
import { scratch } from "../command.ts";

const { file } = scratch();

/** The shared `a`, `b` and `c`, each thread's `r`, and whether the mutex is held. */
type State = readonly number[];
const [HELD, SEEN] = [5, ["a", "b", "c", "out[0]", "out[1]"]];

/** A statement, and its atomic steps. A step that gives nothing is blocked. */
interface Statement {
  readonly text: string;
  readonly steps: readonly ((state: State) => State | undefined)[];
}

function statement(random: Random, r: number): Statement {
  const [x, k] = [random.below(2), 1 + random.below(2)];
  const name = SEEN[x];
  const of = (state: State, index: number) => state[index] ?? 0;
  const load = (s: State) => s.with(r, of(s, x));
  const store = (s: State) => s.with(x, of(s, r) + k);
  const locked = (inner: Statement): Statement => ({
    text: `pthread_mutex_lock(&m); ${inner.text} pthread_mutex_unlock(&m);`,
    steps: [(s) => (s[HELD] ? undefined : s.with(HELD, 1)), ...inner.steps, (s) => s.with(HELD, 0)],
  });
  const race = { text: `r = ${name}; PAUSE; ${name} = r + ${k};`, steps: [load, store] };
  const options: Statement[] = [
    { text: `r = atomic_load(&${name});`, steps: [load] },
    { text: `atomic_store(&${name}, r + ${k});`, steps: [store] },
    { text: `r = atomic_exchange(&${name}, ${k});`, steps: [(s) => load(s).with(x, k)] },
    { text: `r = atomic_fetch_add(&${name}, ${k});`, steps: [(s) => load(s).with(x, of(s, x) + k)] },
    { text: `${name} += ${k};`, steps: [(s) => s.with(x, of(s, x) + k)] },
    {
      text: `atomic_compare_exchange_strong(&${name}, &r, ${k});`,
      steps: [(s) => (s[x] === s[r] ? s.with(x, k) : load(s))],
    },
    race,
    locked(race),
    locked({ text: `c = 2 * c + r + ${k};`, steps: [(s) => s.with(2, 2 * of(s, 2) + of(s, r) + k)] }),
  ];
  return options[random.below(options.length)] as Statement;
}

function interleavings(threads: readonly Statement["steps"][], state: State, into = new Set<string>()): Set<string> {
  if (threads.every(({ length }) => length === 0)) into.add(state.slice(0, HELD).join(" "));
  for (const [index, [first, ...rest]] of threads.entries()) {
    const next = first?.(state);
    if (next) interleavings(threads.with(index, rest), next, into);
  }
  return into;
}

function programOf(threads: readonly Statement[][], pause: string, end: string): string {
  const bodies = threads.map(
    (own, index) =>
      `void *t${index}(void *arg) { int r = 0; ${own.map(({ text }) => `PAUSE; ${text}`).join(" ")} out[${index}] = r; return 0; }`,
  );
  return `#include <assert.h>\n#include <pthread.h>\n#include <stdatomic.h>\n${pause}
atomic_int a, b; int c, out[2]; pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;\n${bodies.join("\n")}
int main(void) { pthread_t p, q; pthread_create(&p, 0, t0, 0); pthread_create(&q, 0, t1, 0);
  pthread_join(p, 0); pthread_join(q, 0); ${end} return 0; }`;
}

const isOutcome = (outcome: string) =>
  outcome
    .split(" ")
    .map((value, index) => `${SEEN[index]} == ${value}`)
    .join(" && ");

test.each(range(Number(process.env.RUNS ?? 12)))(
  "the model of program %i has its outcomes, and no other",
  async (seed) => {
    const random = new Random(seed);
    const threads = [3, 4].map((r) => range(2).map(() => statement(random, r)));
    const possible = interleavings(
      threads.map((own) => own.flatMap(({ steps }) => steps)),
      [0, 0, 0, 0, 0, 0],
    );

    const jitter = "#include <stdio.h>\n#include <time.h>\n#include <unistd.h>\n#define PAUSE usleep(clock() % 7 * 60)";
    const print = `printf("%d %d %d %d %d\\n", ${SEEN.join(", ")});`;
    execFileSync("gcc", ["-w", "-pthread", "-o", file("run"), file("run.c", programOf(threads, jitter, print))]);
    for (const _ of range(40)) expect(possible).toContain(execFileSync(file("run"), { encoding: "utf8" }).trim());

    const ask = async (claim: string) => {
      const text = programOf(threads, "#define PAUSE", `assert(${claim});`);
      const program = await readProgram(text, "c", { property: "assertions" });
      return { program, property: program.properties[0] ?? expect.fail(), text };
    };
    for (const outcome of possible) {
      const { text, ...question } = await ask(`!(${isOutcome(outcome)})`);
      const count = Number(question.program.threads);
      expect(
        withBench((bench) => probe({ question, threads: count, effort: 1 }, bench)),
        text,
      ).toBeTypeOf("object");
    }
    const { text, ...question } = await ask([...possible].map(isOutcome).join(" || "));
    expect((await runInline(enumeration, question)).answer, text).toBe("YES");
  },
);
