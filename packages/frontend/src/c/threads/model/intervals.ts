// Bounds on each variable at each location, thread by thread. A location's bounds also take in every value that a
// move beside it may write. Constants are then substituted, and tests that the bounds decide are dropped.
import {
  at,
  comparisonsOf,
  constant,
  euclideanQuotient,
  FALSE,
  type Formula,
  isConstant,
  isFalse,
  mapAtoms,
  memo,
  nameOf,
  type Operation,
  range,
  simplify,
  substituteTerm,
  subtract,
  type Term,
  TRUE,
  variable,
} from "@proofspace/logic";
import { flowOrder, isChoice, outgoing, type Transition } from "@proofspace/program";
import { type Box, boxAfter, rangeOf as linearRange } from "../../graph/intervals.ts";
import { hull, overlaps, type Range, rangeProduct, within } from "../../lower/ranges.ts";
import { BUDGETS } from "../budgets.ts";
import { needsOf } from "./live.ts";
import { isGlobal, MAIN, type Model, type Move, mainEntry, SINKS, substituted } from "./model.ts";
import { Parallel } from "./parallel.ts";

function operationRange({ operator, operands }: Operation, box: Box): Range {
  const operand = (index: number) => rangeOf(at(operands, index), box);
  if (operator === "select") return operand(0);
  if (operator === "store") return hull(operand(0), operand(2));
  if (operator === "fill") return hull(operand(4), operand(1));
  if (operator === "ite") return hull(operand(1), operand(2));
  if (operator === "*") return range(operands.length).map(operand).reduce(rangeProduct);
  if (operator !== "%" && operator !== "/") return {};
  const [{ min, max }, divisor] = [operand(0), at(operands, 1)];
  if (!isConstant(divisor) || divisor.constant < 1n) return {};
  if (operator === "%") return { min: 0n, max: divisor.constant - 1n };
  const divided = (bound?: bigint) => (bound === undefined ? undefined : euclideanQuotient(bound, divisor.constant));
  return { min: divided(min), max: divided(max) };
}

/** Of an array, the bounds of all its cells. */
export function rangeOf(term: Term, box: Box): Range {
  if (term.summands.every(({ operation }) => !operation)) return linearRange(term, box);
  const ranges = term.summands.map(
    ({ key, operation }) => [key, operation ? operationRange(operation, box) : (box.get(key) ?? {})] as const,
  );
  return linearRange(term, new Map(ranges));
}

export function pointOf({ min, max }: Range = {}): Term | undefined {
  return min !== undefined && min === max ? constant(min) : undefined;
}

function decided(formula: Formula, box: Box): Formula {
  return mapAtoms(formula, (atom) => {
    if (atom.kind === "proposition") return atom;
    const [values, holding] = [rangeOf(atom.term, box), atom.kind === ">=" ? { min: 0n } : { min: 0n, max: 0n }];
    if (within(values, holding)) return atom.kind === "!=" ? FALSE : TRUE;
    return overlaps(values, holding) ? atom : atom.kind === "!=" ? TRUE : FALSE;
  });
}

/** The bounds where the guard holds, with those of the choices. Undefined if it cannot. */
export function boxUnder({ guard }: Pick<Transition, "guard">, box: Box): Box | undefined {
  const left = decided(guard, box);
  const choices = comparisonsOf(left).flatMap(({ term }) => term.summands.map(({ key }) => key).filter(isChoice));
  // `boxAfter` forgets the choices, so their bounds are carried out under other names.
  const copies = new Map(
    choices.map((name) => [`#${name}`, { constant: 0n, summands: [{ key: name, coefficient: 1n }] }]),
  );
  const narrowed = boxAfter({ guard: left, updates: copies, choices: 0 }, box);
  for (const name of choices) narrowed?.set(name, narrowed.get(`#${name}`) ?? {});
  return narrowed && !isFalse(decided(left, narrowed)) ? narrowed : undefined;
}

/** Bounds that only grow. One that has moved a few times jumps to the next number that its variable is compared with. */
class Growing {
  readonly box = new Map<string, Range>();
  private readonly changes = new Map<string, number>();

  constructor(private readonly thresholds?: ReadonlyMap<string, readonly bigint[]>) {}

  add(name: string, values: Range): boolean {
    const old = this.box.get(name);
    if (old && within(values, old)) return false;
    let { min, max } = old ? hull(old, values) : values;
    const changes = (this.changes.get(name) ?? 0) + 1;
    this.changes.set(name, changes);
    if (old && this.thresholds && changes > BUDGETS.changesBeforeWidening) {
      const stops = this.thresholds.get(name) ?? [0n];
      if (min !== old.min) min = stops.findLast((stop) => min !== undefined && stop <= min);
      if (max !== old.max) max = stops.find((stop) => max !== undefined && stop >= max);
    }
    this.box.set(name, { min, max });
    return true;
  }
}

function thresholdsOf({ moves }: Model): Map<string, bigint[]> {
  const found = new Map<string, Set<bigint>>();
  for (const { term } of moves.flatMap(({ guard }) => comparisonsOf(guard))) {
    for (const { key, coefficient } of term.summands) {
      const stops = memo(found, key, () => new Set([0n, 2n ** 31n - 1n, 2n ** 32n - 1n, 2n ** 64n - 1n]));
      if (term.summands.length === 1) for (const gap of [-1n, 0n, 1n]) stops.add(gap - term.constant / coefficient);
    }
  }
  return new Map([...found].map(([name, stops]) => [name, [...stops].sort((a, b) => (a < b ? -1 : 1))]));
}

/** The bounds of the needed variables at each location that may be reached. */
export function boxesOf(model: Model): ReadonlyMap<number, Box> {
  const parallel = new Parallel(model);
  const { live } = needsOf(model, parallel);
  const thresholds = thresholdsOf(model);
  const leaving = outgoing(model.locations, model.moves);
  const order = flowOrder(
    model.locations,
    model.moves,
    model.threads.map(({ entry }) => entry),
  );
  const heads = new Set(
    model.moves.filter(({ source, target }) => at(order, target) <= at(order, source)).map(({ target }) => target),
  );
  for (const { entry } of model.threads) heads.add(entry);
  const sorted = range(model.locations)
    .filter((location) => at(leaving, location).length > 0)
    .sort((a, b) => at(order, a) - at(order, b));
  const states = new Map<number, Growing>();
  // What each thread writes, and what `main` writes while each thread may run.
  const [written, writtenByMain] = [0, 1].map(() => model.threads.map(() => new Growing(thresholds))) as [
    Growing[],
    Growing[],
  ];
  const pending = new Set<number>();
  let disturbed = false;
  const arrive = (location: number, rangeAfter: (name: string) => Range | undefined) => {
    if (location < SINKS) return;
    if (!states.has(location)) pending.add(location);
    const state = memo(states, location, () => new Growing(heads.has(location) ? thresholds : undefined));
    for (const name of at(live, location)) if (state.add(name, rangeAfter(name) ?? {})) pending.add(location);
  };
  const take = (move: Move, before: Box) => {
    const box = boxUnder(move, before);
    if (!box) return;
    const assigned = new Map([...move.updates].map(([name, term]) => [name, rangeOf(term, box)]));
    const rangeAfter = (name: string) => assigned.get(name) ?? box.get(name);
    arrive(move.target, rangeAfter);
    for (const id of move.starts) {
      arrive(at(model.threads, id).entry, (name) =>
        isGlobal(model, name) ? rangeAfter(name) : model.slots.get(name)?.initial,
      );
    }
    const seen =
      move.thread === MAIN
        ? [...parallel.beside(MAIN, move.source)].map((id) => at(writtenByMain, id))
        : [at(written, move.thread)];
    for (const [name, values] of assigned)
      if (isGlobal(model, name)) for (const each of seen) disturbed = each.add(name, values) || disturbed;
  };
  arrive(mainEntry(model), (name) => model.slots.get(name)?.initial);
  for (let everything = true; everything || pending.size > 0; everything = disturbed) {
    disturbed = false;
    for (const location of sorted) {
      const state = states.get(location);
      if (!(pending.delete(location) || everything) || !state) continue;
      const { thread } = at(at(leaving, location), 0);
      for (const id of parallel.beside(thread, location)) {
        for (const [name, values] of (id === MAIN ? at(writtenByMain, thread) : at(written, id)).box) {
          if (state.box.has(name)) state.add(name, values);
        }
      }
      for (const move of at(leaving, location)) take(move, state.box);
    }
    for (const location of pending) if (at(leaving, location).length === 0) pending.delete(location);
  }
  return new Map([...states].map(([location, { box }]) => [location, box]));
}

function specialised(whole: Move, before: Box): Move[] {
  const move = substituted(whole, (name) => pointOf(before.get(name)));
  const guard = simplify(decided(move.guard, before));
  const box = boxUnder({ guard }, before);
  if (!box) return [];
  const updates = new Map<string, Term>();
  for (const [name, term] of move.updates) {
    // A counter's step stays one, even in a loop of one round.
    const isStep = isConstant(subtract(term, variable(name)));
    const value = isStep
      ? term
      : (pointOf(rangeOf(term, box)) ?? substituteTerm(term, (each) => pointOf(box.get(each))));
    const known = pointOf(before.get(name));
    const changes = nameOf(value) !== name && !(known && isConstant(value) && known.constant === value.constant);
    // The cases of one computation must all go on assigning its result.
    if (changes || move.total) updates.set(name, value);
  }
  return [{ ...move, guard, updates }];
}

export function withConstants(model: Model): Model {
  const boxes = boxesOf(model);
  const moves = model.moves.flatMap((move) => {
    const box = boxes.get(move.source);
    return box ? specialised(move, box) : [];
  });
  return { ...model, moves };
}
