// A value is needed if it can come to decide a guard: of the same thread later, of a thread that it creates, or of one
// that runs beside it. An assignment of a value that is not needed is dropped, and so is a move that cannot matter.
import { at, memo, range, termVariables, variablesOf } from "@proofspace/logic";
import { cycles, IDENTITY, isChoice, outgoing, reachable } from "@proofspace/program";
import {
  FAILED,
  FINISHED,
  isGlobal,
  type Model,
  type Move,
  mainEntry,
  partOf,
  SINKS,
  UNMODELLED,
  writersOf,
} from "./model.ts";
import { Parallel } from "./parallel.ts";

export interface Needs {
  /** The variables that are needed at each location. */
  readonly live: readonly ReadonlySet<string>[];
  /** The assignments of each move that are. */
  readonly kept: ReadonlyMap<Move, ReadonlySet<string>>;
}

export function needsOf(model: Model, parallel = new Parallel(model)): Needs {
  const live = range(model.locations).map(() => new Set<string>());
  const kept = new Map<Move, Set<string>>();
  const incoming = range(model.locations).map((): Move[] => []);
  const creating = range(model.locations).map((): Move[] => []);
  const writers = writersOf(model.moves);
  const pending: { readonly thread: number; readonly source: number; readonly name: string }[] = [];
  const needBefore = ({ thread, source }: Move, names: Iterable<string>) => {
    for (const name of names) {
      if (isChoice(name) || at(live, source).has(name)) continue;
      at(live, source).add(name);
      pending.push({ thread, source, name });
    }
  };
  const needAfter = (move: Move, name: string) => {
    const value = move.updates.get(name);
    if (!value) return needBefore(move, [name]);
    const names = memo(kept, move, () => new Set());
    if (names.has(name)) return;
    names.add(name);
    needBefore(move, termVariables(value, move.total ? variablesOf(move.guard) : undefined));
  };
  for (const move of model.moves) {
    at(incoming, move.target).push(move);
    if (!move.total) needBefore(move, variablesOf(move.guard));
    for (const { entry, single, created } of move.starts.map((id) => at(model.threads, id))) {
      at(creating, entry).push(move);
      if (!single) needAfter(move, created);
    }
  }
  for (const need of pending) {
    const { source, name } = need;
    for (const move of at(incoming, source)) needAfter(move, name);
    if (!isGlobal(model, name)) continue;
    for (const move of at(creating, source)) needAfter(move, name);
    for (const move of writers.get(name) ?? [])
      if (!kept.get(move)?.has(name) && parallel.meet(need, move)) needAfter(move, name);
  }
  return { live, kept };
}

export function withoutDeadUpdates(model: Model): Model {
  const { kept } = needsOf(model);
  const moves = model.moves.map((move) => {
    const updates = new Map([...move.updates].filter(([name]) => kept.get(move)?.has(name)));
    if (move.total && updates.size === 0) return { ...move, ...IDENTITY, approximates: undefined };
    return updates.size === move.updates.size ? move : { ...move, updates };
  });
  return { ...model, moves };
}

export function withoutUnreachable(model: Model): Model {
  const creations = model.moves.flatMap(({ source, starts }) =>
    starts.map((id) => ({ source, target: at(model.threads, id).entry })),
  );
  const reached = reachable(model.locations, [...model.moves, ...creations], [mainEntry(model)]);
  return { ...model, moves: model.moves.filter(({ source }) => reached.has(source)) };
}

/**
 * A thread that can only end the program, or stop at an assumption, is in no fair endless run. And a run that fails an
 * assertion needs no thread's last moves, if they tell the others nothing, or only make their accesses invalid.
 */
export function withoutIrrelevant(model: Model): Model {
  const tells = ({ updates, starts }: Move) =>
    starts.length > 0 || [...updates.keys()].some((name) => isGlobal(model, name) && partOf(model, name) !== "invalid");
  const relevant =
    model.property === "termination"
      ? [...cycles(model.locations, model.moves).flat(), ...model.moves.filter(({ target }) => target === FINISHED)]
      : model.moves.filter((move) => move.target === FAILED || tells(move));
  const kept = new Set([...relevant, ...model.moves.filter(({ target }) => target === UNMODELLED)]);
  // What is not modelled may keep a thread from its assumption's end, so then a thread that stops still matters.
  if (model.property === "termination" && model.moves.some(({ target }) => target === UNMODELLED)) {
    for (const move of model.moves) if (tells(move)) kept.add(move);
  }
  const reversed = model.moves.map((move) => ({ source: move.target, target: move.source, move }));
  const incoming = outgoing(model.locations, reversed);
  for (const { source } of kept) if (source >= SINKS) for (const { move } of at(incoming, source)) kept.add(move);
  const dropped = model.moves.filter((move) => !kept.has(move));
  const stops = new Set([...model.stops, ...dropped.map(({ source }) => source)]);
  return withoutUnreachable({ ...model, stops, moves: model.moves.filter((move) => kept.has(move)) });
}
