// In `for (i = 0; i < n; i++) pthread_create(&t[i], 0, f, &a[i])`, `i` is the number created so far. So the kth cell of
// `t` and the kth argument are terms in k, and reading one needs no array.
import {
  add,
  and,
  at,
  coefficientOf,
  inRange,
  isConstant,
  isLinear,
  not,
  scale,
  simplify,
  substituteTerm,
  subtract,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
  variable,
} from "@proofspace/logic";
import { isChoice, outgoing } from "@proofspace/program";
import { pointOf } from "./intervals.ts";
import { increment, isDisturbed } from "./loops.ts";
import { HANDLES, INDEX, type Model, type Move, poolsOf, SINKS, type Thread, writersOf } from "./model.ts";
import { Parallel } from "./parallel.ts";
import { readIn, readsIn, rewrittenMove, writesIn } from "./scalars.ts";

/** By how much the counter exceeds the number created, at each location of the parent where that is one number. */
function leads(model: Model, parent: number, counter: string, created: string): Map<number, bigint | undefined> {
  const leaving = outgoing(model.locations, model.moves);
  const { entry } = at(model.threads, parent);
  // Until the first creation the number is 0, so that a constant assigned to the counter is its lead.
  const later = new Set(model.moves.filter(({ updates }) => updates.has(created)).map(({ target }) => target));
  for (const location of later) for (const { target } of at(leaving, location)) later.add(target);
  const found = new Map<number, bigint | undefined>([[entry, undefined]]);
  const pending = new Set([entry]);
  for (const location of pending) {
    pending.delete(location);
    for (const move of at(leaving, location)) {
      const [lead, value] = [found.get(location), move.updates.get(counter)];
      const [gain, loss] = [increment(move, counter), increment(move, created)];
      const moved = lead === undefined || gain === undefined || loss === undefined ? undefined : lead + gain - loss;
      const next =
        value && isConstant(value) && !later.has(location) && loss !== undefined ? value.constant - loss : moved;
      if (move.target < SINKS || (found.has(move.target) && [next, undefined].includes(found.get(move.target))))
        continue;
      found.set(move.target, found.has(move.target) ? undefined : next);
      pending.add(move.target);
    }
  }
  return found;
}

/** The cell that belongs to the kth thread, and its value, as terms in the site's `created`. */
interface Table {
  readonly index: Term;
  readonly value: Term;
}

/** The k whose cell has this index, if the terms show it. */
function positionOf({ index }: Table, read: Term, created: string): Term | undefined {
  const step = coefficientOf(index, created);
  const gap = subtract(read, subtract(index, scale(step, variable(created))));
  if (step === 0n || [gap.constant, ...gap.summands.map(({ coefficient }) => coefficient)].some((n) => n % step !== 0n))
    return undefined;
  return {
    constant: gap.constant / step,
    summands: gap.summands.map((summand) => ({ ...summand, coefficient: summand.coefficient / step })),
  };
}

class Site {
  private readonly creations: Move[];
  private readonly writers: Map<string, Move[]>;
  private readonly parent: number;
  private readonly thread: Thread;

  constructor(
    private readonly model: Model,
    private readonly id: number,
  ) {
    this.thread = at(model.threads, id);
    this.creations = model.moves.filter(({ starts }) => starts.includes(id));
    this.writers = writersOf(model.moves);
    this.parent = at(this.creations, 0).thread;
  }

  private get hasOneParent(): boolean {
    return at(this.model.threads, this.parent).single && this.creations.every(({ thread }) => thread === this.parent);
  }

  /** The term in the number created and in variables that never change, if it is one. */
  private settled(term: Term, move: Move): Term | undefined {
    const { model, parent, thread } = this;
    const own = model.moves.filter((each) => each.thread === parent);
    const result = substituteTerm(term, (name) => {
      if (name === thread.created || !this.hasOneParent || isChoice(name) || !this.writers.has(name)) return undefined;
      const lead = isDisturbed(model, new Parallel(model), own, name)
        ? undefined
        : leads(model, parent, name, thread.created).get(move.source);
      return lead === undefined ? undefined : add(variable(thread.created), lead);
    });
    const isFixed = (name: string) =>
      name === thread.created || (model.slots.get(name)?.scope === "global" && !this.writers.has(name));
    return [...termVariables(result)].every(isFixed) ? result : undefined;
  }

  /** Whether each creation is, or comes after, one of these moves with no other creation between. */
  private precedesEach(writes: readonly Move[]): boolean {
    const { model, creations } = this;
    const leaving = outgoing(model.locations, model.moves);
    const unwritten = new Set([at(model.threads, this.parent).entry, ...creations.map(({ target }) => target)]);
    for (const location of unwritten)
      for (const move of at(leaving, location)) if (!writes.includes(move)) unwritten.add(move.target);
    return creations.every((move) => writes.includes(move) || !unwritten.has(move.source));
  }

  private tableOf(array: string, writes: readonly Move[]): Table | undefined {
    const own = writes.every((move) => this.creations.includes(move));
    if (!own && !(this.hasOneParent && writes.every(({ thread }) => thread === this.parent))) return undefined;
    const tables = writes.map((move) => {
      const [only, ...others] = writesIn(move.updates.get(array));
      const [index, value] =
        only && others.length === 0 ? [only.index, only.value].map((term) => this.settled(term, move)) : [];
      return index && value && isLinear(index) ? { index, value } : undefined;
    });
    const [table, ...others] = uniqueBy(tables, (each) => each && `${termKey(each.index)};${termKey(each.value)}`);
    return others.length === 0 && this.precedesEach(writes) ? table : undefined;
  }

  /** The move with the reads replaced that the table explains: a thread's own cell, and a handle in the parent. */
  private reading(move: Move, array: string, table: Table, isHandles: boolean): Move[] {
    const { created } = this.thread;
    for (const index of readsIn(move, array)) {
      const k = positionOf(table, index, created);
      const holding = (value: Term) =>
        rewrittenMove(move, (term) => {
          const read = readIn(term, array);
          return read && termKey(read) === termKey(index) ? value : undefined;
        });
      const known = k && holding(substituteTerm(table.value, (name) => (name === created ? k : undefined)));
      if (!k || !known) continue;
      if (move.thread === this.id && termKey(k) === termKey(variable(INDEX)))
        return this.reading(known, array, table, isHandles);
      if (!isHandles || move.thread !== this.parent) continue;
      // To use a handle that has no value yet is invalid.
      const [written, first] = [inRange(k, 0, variable(created)), pointOf(this.model.slots.get(array)?.initial)];
      const unknown = first ? [holding(first)] : [];
      return [
        { ...known, guard: and(written, known.guard) },
        ...unknown.map((each) => ({ ...each, guard: and(not(written), each.guard) })),
      ].flatMap((each) => this.reading({ ...each, guard: simplify(each.guard) }, array, table, isHandles));
    }
    return [move];
  }

  withoutTables(): Model {
    let { moves } = this.model;
    for (const [array, writes] of this.writers) {
      const slot = this.model.slots.get(array);
      const table = slot?.indices && this.tableOf(array, writes);
      if (!table) continue;
      const isHandles =
        this.hasOneParent &&
        !slot.part &&
        writes.every((move) => this.creations.includes(move)) &&
        table.value.constant >= HANDLES;
      moves = moves.flatMap((move) => this.reading(move, array, table, isHandles));
    }
    return { ...this.model, moves };
  }
}

export function withoutTables(model: Model): Model {
  return poolsOf(model).reduce((current, id) => new Site(current, id).withoutTables(), model);
}
