// How many threads a site can create. A bound that is too large is harmless: a thread that is never created has finished.
import { at, groupBy } from "@proofspace/logic";
import { BUDGETS } from "../budgets.ts";
import { boxesOf, boxUnder, pointOf, rangeOf } from "./intervals.ts";
import { countdownOf, type Loop, Loops } from "./loops.ts";
import type { Model, Move } from "./model.ts";
import { Parallel } from "./parallel.ts";

/** Finite in each run, though it depends on the input. Sums and products keep it, and `Infinity` wins over it. */
const FINITE = 2 ** 40;

export type Count = number | "finite" | "unbounded";

export function countsOf(model: Model): (thread: number) => Count {
  const [loops, parallel, boxes] = [new Loops(model), new Parallel(model), boxesOf(model)];
  const roundsOf = (loop: Loop) => {
    const countdown = countdownOf(model, parallel, loop);
    if (!countdown) return Infinity;
    const most =
      countdown.term.summands.length === 1 ? rangeOf(countdown.term, boxes.get(loop.head) ?? new Map()).max : undefined;
    const sideEntries = model.moves.some(
      ({ source, target }) => !loop.locations.has(source) && loop.locations.has(target) && target !== loop.head,
    );
    return most === undefined || sideEntries
      ? FINITE
      : Math.min(FINITE, Math.max(0, Number(most) + 1) + Number(countdown.late));
  };
  const times = (a: number, b: number) => (a === Infinity || b === Infinity ? Infinity : Math.min(FINITE, a * b));
  const executions = (move: Move, around: readonly Loop[]): number => {
    const loop = around.find(({ moves }) => moves.includes(move));
    return loop ? times(roundsOf(loop), executions(move, loops.inside(loop))) : 1;
  };
  const outermost = loops.among(model.moves);
  const bound = (id: number, ancestors: readonly number[]): number => {
    const { single, together, count } = at(model.threads, id);
    const creations = model.moves.filter(({ starts }) => starts.includes(id));
    if (single) return 1;
    if (ancestors.includes(id)) return Infinity;
    if (together) {
      const tied = creations.map((move) => pointOf(boxUnder(move, new Map())?.get(count))?.constant);
      return tied.every((each) => each !== undefined && each === tied[0]) ? Number(tied[0]) : FINITE;
    }
    // Of the moves that leave one location, a thread takes one each time that it is there.
    return [...groupBy(creations, ({ source }) => source).values()]
      .map((moves) => {
        const each = Math.max(...moves.map(({ starts }) => starts.filter((other) => other === id).length));
        const visits = Math.max(...moves.map((move) => executions(move, outermost)));
        const leaves = Number(visits > 1 && moves.some((move) => executions(move, outermost) < visits));
        return times(times(each, visits + leaves), bound(at(moves, 0).thread, [...ancestors, id]));
      })
      .reduce((a, b) => a + b, 0);
  };
  return (thread) => {
    const found = bound(thread, []);
    return found === Infinity ? "unbounded" : found > BUDGETS.fixedCount ? "finite" : Math.max(1, found);
  };
}
