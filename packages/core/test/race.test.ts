import { setImmediate } from "node:timers/promises";
import type { Evidence } from "@proofspace/certificate";
import { ge, multiply, range, Solver, variable, type Z3 } from "@proofspace/logic";
import { describe, expect, test } from "vitest";
import { Heartbeat } from "../../pool/src/heartbeat.ts";
import { Scheduler } from "../../pool/src/scheduler.ts";
import { type Engine, type Progress, stopped, type Task } from "../../pool/src/search.ts";
import { GuardedZ3, WatchedSolver } from "../../pool/src/session.ts";
import { race } from "../src/race.ts";
import { sequentialPruning } from "../src/strategy.ts";
import { inlinePool, runInline, z3 } from "./inline.ts";
import { questionOf } from "./questions.ts";

const question = await questionOf("threads 1\nglobal int x\nwhile (x > 0):\n  x--\n");
const proof = (await runInline(sequentialPruning, question)).evidence as Evidence;
const emptyProof: Evidence = { kind: "pruning", tracking: "all", splits: [], invariants: [], rules: [] };

const named = (name: string, work = 0): Task<null, void> => ({ name, run: (_, { solver }) => solver.charge(work) });

function oneWorker() {
  const log: string[] = [];
  return { log, scheduler: new Scheduler(inlinePool(log)) };
}

async function raced(...engines: Engine[]) {
  const { log, scheduler } = oneWorker();
  const warnings: string[] = [];
  const report = (progress: Progress) => progress.kind === "warning" && warnings.push(progress.text);
  return { verdict: await race(engines, { question, strategy: "auto", report }, scheduler.open()), log, warnings };
}

const offering =
  (evidence: Evidence): Engine =>
  async (search) => {
    await search.run(named("find"), null);
    return { kind: "evidence", evidence };
  };

const endless: Engine = async (search) => {
  for (;;) await Promise.all([search.run(named("long"), null), search.run(named("long"), null)]);
};

describe("the race", () => {
  test("the check goes before the tasks that wait, and ends the other engines", async () => {
    const { verdict, log } = await raced(offering(proof), endless);
    expect(verdict).toMatchObject({ kind: "checked", evidence: proof });
    expect(log).toEqual(["find", "check"]);
  });

  test("a second worker starts nothing during a check, and goes on if that fails", async () => {
    const events: string[] = [];
    const inline = inlinePool();
    const scheduler = new Scheduler({
      ...inline,
      jobs: 2,
      async run(task, input, owner) {
        events.push(task.name);
        for (const _ of range(task.urgent ? 20 : 1)) await setImmediate();
        if (task.urgent) events.push("checked");
        return inline.run(task, input, owner);
      },
    });
    const patient: Engine = async (search) => {
      for (const _ of range(5)) await search.run(named("long"), null);
      return stopped("exhausted", "");
    };
    await race([offering(emptyProof), patient], { question, strategy: "auto", report() {} }, scheduler.open());
    expect(events.slice(events.indexOf("check")).slice(0, 3)).toEqual(["check", "checked", "long"]);
  });

  test("rejected evidence and a failing engine are warnings, and the others go on", async () => {
    const { verdict, warnings } = await raced(
      () => Promise.reject(new Error("bug")),
      offering(emptyProof),
      offering(proof),
    );
    expect(verdict).toMatchObject({ kind: "checked", evidence: proof });
    expect(warnings).toEqual([expect.stringContaining("bug"), expect.stringContaining("the checker rejected")]);
  });

  test("with no accepted evidence there is no answer, only reasons", async () => {
    const { verdict } = await raced(offering(emptyProof), async () => stopped("exhausted", "too hard"));
    expect(verdict).toEqual({
      kind: "unknown",
      reasons: [
        { kind: "fault", text: expect.stringContaining("rejected") },
        { kind: "exhausted", text: "too hard" },
      ],
    });
  });

  test("engines get equal shares of work, however they cut it into tasks", async () => {
    const repeating =
      (task: Task<null, void>, times: number): Engine =>
      async (search) => {
        for (let left = times; left > 0; left--) await search.run(task, null);
        return stopped("exhausted", "");
      };
    const { log } = await raced(repeating(named("L", 3e6), 3), repeating(named("s", 1e6), 7));
    expect(log.join("")).toBe("LsssLsssLs");
  });

  test("a question with many tasks does not keep another waiting", async () => {
    const { log, scheduler } = oneWorker();
    const [greedy, modest] = [scheduler.open().lane(), scheduler.open().lane()];
    await Promise.all([...[1, 2, 3].map(() => greedy(named("greedy"), null)), modest(named("modest"), null)]);
    expect(log).toEqual(["greedy", "modest", "greedy", "greedy"]);
  });
});

describe("a worker's session", () => {
  test("an instance of Z3 that has crashed never answers again", () => {
    let calls = 0;
    const evaluate = () => {
      if (++calls === 1) throw new Error("Aborted(OOM)");
      return "unsat\n";
    };
    const fragile: Z3 = { newContext: () => ({ evaluate, close() {} }) };
    const guarded = new GuardedZ3(fragile);
    for (const _ of [1, 2])
      expect(() => new Solver(guarded).check(ge(multiply(variable("x"), variable("y")), 1))).toThrow(
        "Z3 crashed (Aborted(OOM))",
      );
    expect(calls).toBe(1);
  });

  test("a query is a sign of life, and the point at which a task is interrupted", () => {
    const heartbeat = new Heartbeat();
    const solver = new WatchedSolver(z3, new Heartbeat(heartbeat.memory));
    expect(solver.check(ge(variable("x"), 0))).toBe("sat");
    expect(heartbeat.beats).toBeGreaterThan(0);
    heartbeat.interrupt();
    expect(() => solver.check(ge(variable("x"), 0))).toThrow("interrupted");
    solver.close();
  });
});
