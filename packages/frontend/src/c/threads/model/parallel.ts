// Which moves can be enabled at one time. Threads other than `main` may always run beside each other.
// At a location of `main`, a thread may run if a path there creates it, or an ancestor, and does not join it since.
import { at, conjuncts, eq, formulaKey, range, variable } from "@proofspace/logic";
import { outgoing } from "@proofspace/program";
import { FINISHED, MAIN, type Model, type Move, partOf, RETURNED, SINKS } from "./model.ts";

/** For each test that only the end of one thread makes true, that thread. */
function endTests(model: Model): Map<string, number> {
  const tests = new Map<string, number>();
  for (const { thread, target, updates } of model.moves) {
    if (target !== FINISHED || !at(model.threads, thread).single) continue;
    for (const [name, value] of updates) {
      const isOwn =
        partOf(model, name) === "state" && value.summands.length === 0 && value.constant === BigInt(RETURNED);
      if (isOwn) tests.set(formulaKey(eq(variable(name), RETURNED)), thread);
    }
  }
  return tests;
}

export class Parallel {
  private readonly running: Set<number>[];
  private readonly others: Set<number>[];

  constructor(model: Model) {
    const ids = range(model.threads.length);
    this.others = ids.map((id) => new Set(ids.filter((other) => other !== id || !at(model.threads, id).single)));
    this.running = range(model.locations).map(() => new Set());
    const families = ids.map((id) => new Set([id]));
    for (const family of families) {
      for (const id of family)
        for (const move of model.moves) if (move.thread === id) for (const child of move.starts) family.add(child);
    }
    const tests = endTests(model);
    const own = model.moves.filter(({ thread, target }) => thread === MAIN && target >= SINKS);
    const leaving = outgoing(model.locations, own);
    const pending = new Set(own);
    for (const move of pending) {
      pending.delete(move);
      const joined = [...move.joins, ...conjuncts(move.guard).flatMap((test) => tests.get(formulaKey(test)) ?? [])];
      const after = at(this.running, move.target);
      const { size } = after;
      for (const id of at(this.running, move.source)) if (!joined.includes(id)) after.add(id);
      for (const child of move.starts) for (const id of at(families, child)) after.add(id);
      if (after.size > size) for (const next of at(leaving, move.target)) pending.add(next);
    }
  }

  /** The threads that may move while this one stands at the location. With `MAIN`, only some of its moves may. */
  beside(thread: number, location: number): ReadonlySet<number> {
    return thread === MAIN ? at(this.running, location) : at(this.others, thread);
  }

  meet(one: Pick<Move, "thread" | "source">, other: Pick<Move, "thread" | "source">): boolean {
    return (
      this.beside(one.thread, one.source).has(other.thread) && this.beside(other.thread, other.source).has(one.thread)
    );
  }
}
