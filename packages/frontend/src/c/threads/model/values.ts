import { at, eq, type Formula, memo, range, TRUE, variable } from "@proofspace/logic";
import { CELL, isChoice, readsOf, rewrite, type Variable } from "@proofspace/program";
import { hull, type Range } from "../../lower/ranges.ts";
import { inRange } from "../../lower/values.ts";
import { boxesOf, boxUnder, pointOf, rangeOf } from "./intervals.ts";
import { needsOf } from "./live.ts";
import { addSlot, INDEX, isGlobal, type Model, mainEntry, SINKS, type Slot } from "./model.ts";

function namesIn(model: Model, thread: number): Set<string> {
  const names = new Set<string>();
  for (const move of model.moves)
    if (move.thread === thread) for (const name of readsOf(move, new Set(move.updates.keys()))) names.add(name);
  return new Set([...names].filter((name) => !isChoice(name)));
}

/** Proofs for many threads count them by location, and relate the counts to globals. So a single thread gets no locals. */
export function withGlobalsForSingles(model: Model): Model {
  const names = range(model.threads.length).map((id) => namesIn(model, id));
  const renamings = model.threads.map(({ single, name: owner }, id) => {
    const locals = single ? [...at(names, id)].filter((name) => !isGlobal(model, name)) : [];
    return new Map(
      locals.map((name) => {
        const slot: Slot = { ...(model.slots.get(name) as Slot), scope: "global" };
        if (names.some((others, other) => other !== id && others.has(name)))
          return [name, addSlot(model, `${owner}.${name}`, slot)];
        model.slots.set(name, slot);
        return [name, name];
      }),
    );
  });
  const moves = model.moves.map((move) => {
    const renamed = (name: string) => at(renamings, move.thread).get(name) ?? name;
    return { ...move, ...rewrite(move, (name) => (isChoice(name) ? undefined : variable(renamed(name))), renamed) };
  });
  return { ...model, moves };
}

/** Where each variable starts, and between which bounds it stays. */
export class Values {
  private readonly assigned = new Map<string, Range>();
  private readonly needed = new Set<string>();
  private readonly known: ReadonlySet<string>;

  constructor(private readonly model: Model) {
    const [boxes, { live }] = [boxesOf(model), needsOf(model)];
    this.known = new Set(model.slots.keys());
    for (const move of model.moves) {
      const box = boxUnder(move, boxes.get(move.source) ?? new Map()) ?? new Map();
      for (const [name, term] of move.updates) {
        const values = rangeOf(term, box);
        this.assigned.set(
          name,
          hull(
            memo(this.assigned, name, () => values),
            values,
          ),
        );
      }
    }
    for (const { entry, created } of model.threads) {
      // Threads that are not yet created read it.
      this.needed.add(created);
      for (const name of entry < SINKS ? [] : at(live, entry))
        if (entry === mainEntry(model) || !isGlobal(model, name)) this.needed.add(name);
    }
  }

  /** A value that nothing reads may as well be one number. */
  private initial(name: string): Range {
    const { initial } = this.model.slots.get(name) as Slot;
    if (!this.known.has(name) || (this.needed.has(name) && name !== INDEX)) return initial;
    const { min = 0n, max = min } = this.assigned.get(name) ?? {};
    const value = min > 0n ? min : max < 0n ? max : 0n;
    return { min: value, max: value };
  }

  variable(name: string): Variable {
    const { scope, indices } = this.model.slots.get(name) as Slot;
    const initial = this.initial(name);
    // What is added after the analysis only counts up.
    const { min, max } =
      this.known.has(name) && name !== INDEX
        ? hull(initial, this.assigned.get(name) ?? initial)
        : { min: 0n, max: undefined };
    const bounds = { ...(min !== undefined && { min }), ...(max !== undefined && { max }) };
    const array = indices && { array: { initial: inRange(variable(CELL), initial) } };
    return { name, scope, type: "int", ...bounds, ...array };
  }

  atStart(name: string): Formula {
    const [initial, own] = [this.initial(name), variable(name)];
    const point = pointOf(initial);
    return this.model.slots.get(name)?.indices ? TRUE : point ? eq(own, point) : inRange(own, initial);
  }
}
