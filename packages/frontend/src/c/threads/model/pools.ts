// A loop that only creates threads becomes one move that creates them all: a thread may start late anyway.
// A loop that only joins all the threads of a site becomes one wait, until as many have finished as were created.

import {
  add,
  all,
  and,
  at,
  coefficientOf,
  conjuncts,
  eq,
  type Formula,
  fill,
  formulaKey,
  ge,
  isComparison,
  isFalse,
  isLinear,
  isTrue,
  lt,
  nameOf,
  ne,
  or,
  select,
  simplify,
  some,
  subtract,
  type Term,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import { needsOf } from "./live.ts";
import { increment, type Loop, Loops } from "./loops.ts";
import {
  addSlot,
  FINISHED,
  isGlobal,
  type Model,
  type Move,
  mentions,
  moveOf,
  partOf,
  RETURNED,
  RUNNING,
  type Thread,
  withValue,
} from "./model.ts";
import { moversOf } from "./movers.ts";
import { sequence } from "./reduce.ts";
import { writesIn } from "./scalars.ts";

/** One round of a loop `for (; i < end; i++)`, whose other tests hold all along if they hold at both ends. */
interface Round {
  readonly counter: string;
  readonly end: Term;
  readonly first: Formula;
  readonly last: Formula;
}

/** Every way out must need `counter >= end`, so that no round is the last before that. */
function roundOf(tests: readonly Formula[], move: Move, exits: readonly Move[]): Round | undefined {
  for (const test of tests) {
    if (!isComparison(test) || test.kind !== ">=") continue;
    const counter = [...move.updates.keys()].find(
      (name) => coefficientOf(test.term, name) === -1n && increment(move, name) === 1n,
    );
    if (counter === undefined) continue;
    const end = add(test.term, variable(counter), 1);
    const isConvex = (each: Formula) =>
      [...variablesOf(each)].every((name) => !isChoice(name) && (name === counter || !move.updates.has(name))) &&
      (!mentions(each, counter) || (isComparison(each) && each.kind === ">=" && isLinear(each.term)));
    if (!tests.every(isConvex) || !exits.every(({ guard }) => isFalse(simplify(and(guard, test))))) continue;
    return { counter, end, first: all(tests), last: withValue(all(tests), counter, subtract(end, 1)) };
  }
  return undefined;
}

/** The loop's head leads on by one of `moves`, and then, from a new location, by its old ways out. */
function replaced(model: Model, loop: Loop, exits: readonly Move[], moves: readonly Move[]): Model {
  const after = model.locations;
  const stops = new Set(model.stops);
  if (stops.has(loop.head)) stops.add(after);
  const kept = model.moves.filter((move) => !loop.locations.has(move.source) || exits.includes(move));
  const added = [
    ...moves.map((move) => ({ ...move, target: move.idle ? loop.head : after })),
    ...exits.map((move) => ({ ...move, source: after })),
  ];
  return { ...model, locations: after + 1, stops, moves: [...kept, ...added] };
}

function withThread(model: Model, id: number, change: Partial<Thread>): Model {
  return { ...model, threads: model.threads.with(id, { ...at(model.threads, id), ...change }) };
}

function creatingAtOnce(model: Model, loop: Loop): Model | undefined {
  const [move, ...others] = loop.moves;
  if (
    !move ||
    others.length > 0 ||
    move.joins.length > 0 ||
    new Set(move.starts).size < move.starts.length ||
    !at(model.threads, move.thread).single
  )
    return undefined;
  const exits = model.moves.filter((each) => each.source === loop.head && each !== move);
  const sites = move.starts.map((id) => ({ id, ...at(model.threads, id) }));
  const isOnly = sites.every(({ id }) => model.moves.every((each) => each === move || !each.starts.includes(id)));
  if (!isOnly || !moversOf(model).get(move)?.left) return undefined;
  const isEndless = isTrue(move.guard) && exits.length === 0 && model.property === "assertions" && sites.length === 1;
  const round = isEndless ? undefined : roundOf(conjuncts(move.guard), move, exits);
  if (
    !isEndless &&
    (!round || (model.property === "assertions" && model.stops.has(loop.head) && !leavesAlways(round, move)))
  )
    return undefined;
  const updates = new Map<string, Term>();
  const tied: Formula[] = [];
  for (const { created, count } of sites) {
    const many = round ? subtract(round.end, variable(round.counter)) : variable(count);
    updates.set(created, many);
    tied.push(eq(variable(count), many));
  }
  if (round) updates.set(round.counter, round.end);
  for (const [name, term] of move.updates) {
    const [write, ...more] = writesIn(term);
    const site = sites.find(({ created }) => write && nameOf(write.index) === created);
    if (site && more.length === 0 && partOf(model, name) === "state") {
      updates.set(name, fill(variable(name), "k", 0, updates.get(site.created) as Term, RUNNING));
    } else if (!updates.has(name)) return undefined;
  }
  const whole = { ...move, updates, guard: simplify(all([...tied, ...(round ? [round.first, round.last] : [])])) };
  return sites.reduce(
    (current, { id }) => withThread(current, id, { together: true }),
    replaced(model, loop, exits, [whole]),
  );
}

/** Whether only its bound can end the loop. */
function leavesAlways({ counter, end }: Round, { guard }: Move): boolean {
  return formulaKey(guard) === formulaKey(lt(variable(counter), end));
}

/** The loop's moves as one, if they form a single cycle that only the head leaves. */
function onlyRound(model: Model, loop: Loop): Move | undefined {
  const inside = model.moves.filter(({ source, idle }) => loop.locations.has(source) && source !== loop.head && !idle);
  if (loop.moves.length !== loop.locations.size || !inside.every((move) => loop.moves.includes(move))) return undefined;
  if (
    model.moves.some(
      ({ source, target }) => !loop.locations.has(source) && loop.locations.has(target) && target !== loop.head,
    )
  )
    return undefined;
  const from = (location: number) => loop.moves.find(({ source }) => source === location) as Move;
  let round = from(loop.head);
  while (round.target !== loop.head) round = sequence(round, from(round.target), true);
  return round;
}

function joiningAtOnce(model: Model, loop: Loop): Model | undefined {
  const only = onlyRound(model, loop);
  if (!only || only.starts.length > 0 || !at(model.threads, only.thread).single) return undefined;
  const live = at(needsOf(model).live, loop.head);
  const move = {
    ...only,
    updates: new Map([...only.updates].filter(([name]) => isGlobal(model, name) || live.has(name))),
  };
  const movers = moversOf(model);
  if (!loop.moves.every((each) => movers.get(each)?.alone)) return undefined;
  const states = [...move.updates.keys()].filter((name) => partOf(model, name) === "state");
  const exits = model.moves.filter((each) => each.source === loop.head && !each.idle && !loop.moves.includes(each));
  const round = roundOf(
    conjuncts(move.guard).filter((test) => !states.some((name) => mentions(test, name))),
    move,
    exits,
  );
  if (!round || states.length === 0 || move.updates.size > states.length + 1) return undefined;
  const counter = variable(round.counter);
  const waits = conjuncts(move.guard)
    .filter((test) => states.some((name) => mentions(test, name)))
    .map(formulaKey);
  const sites = states.flatMap((state) => {
    const ends = model.moves.filter(({ target, updates }) => target === FINISHED && updates.has(state));
    const id =
      ends[0]?.thread ??
      model.moves.find(({ starts, updates }) => starts.length === 1 && updates.has(state))?.starts[0];
    const isOwn = model.moves.every(
      (each) =>
        (!mentions(each.guard, state) || loop.locations.has(each.source)) &&
        (id === undefined || !each.starts.includes(id) || each.thread === move.thread),
    );
    const isEach = waits.includes(formulaKey(eq(select(variable(state), counter), RETURNED)));
    return id !== undefined && isOwn && isEach && !at(model.threads, id).single
      ? [{ id, ends, state, created: variable(at(model.threads, id).created) }]
      : [];
  });
  if (sites.length < states.length || waits.length > states.length) return undefined;
  const counted = sites.map((site) => {
    const name = addSlot(model, `${at(model.threads, site.id).name}.finished`, {
      scope: "global",
      initial: { min: 0n, max: 0n },
      part: "finished",
      object: () => at(model.threads, site.id).name,
    });
    return { ...site, name, finished: variable(name) };
  });
  const whole = and(eq(counter, 0), ...counted.map(({ created }) => ge(round.end, created)));
  const [done, waiting] = [
    all(counted.map(({ finished, created }) => ge(finished, created))),
    some(counted.map(({ finished, created }) => lt(finished, created))),
  ];
  const partly = or(ne(counter, 0), ...counted.map(({ created }) => lt(round.end, created)));
  const approximates = "a loop that joins only some of the threads that one call creates";
  const updates = new Map([[round.counter, round.end]]);
  const moves = [
    moveOf(move, {
      guard: and(round.first, round.last, whole, done),
      updates,
      joins: sites.map(({ id }) => id),
      approximates: move.approximates,
    }),
    moveOf(move, {
      guard: and(
        round.first,
        round.last,
        partly,
        ...counted.map(({ finished }) => ge(finished, subtract(round.end, counter))),
      ),
      updates,
      approximates,
    }),
    ...(model.property === "termination"
      ? [
          moveOf(move, { guard: and(round.first, whole, waiting), idle: true }),
          moveOf(move, { guard: and(round.first, partly, waiting), idle: true, approximates }),
        ]
      : []),
  ].map((each) => ({ ...each, guard: simplify(each.guard) }));
  const counting = model.moves.map((each) => {
    const site = counted.find(({ ends }) => ends.includes(each));
    return site ? { ...each, updates: new Map([...each.updates, [site.name, add(site.finished, 1)]]) } : each;
  });
  return replaced({ ...model, moves: counting }, loop, exits, moves);
}

/** The first outermost loop that the change applies to. A thread enters such a loop at most once. */
function changing(model: Model, change: (model: Model, loop: Loop) => Model | undefined): Model | undefined {
  for (const loop of new Loops(model).among(model.moves)) {
    const changed = change(model, loop);
    if (changed) return changed;
  }
  return undefined;
}

export const withCreationAtOnce = (model: Model) => changing(model, creatingAtOnce);
export const withJoiningAtOnce = (model: Model) => changing(model, joiningAtOnce);
