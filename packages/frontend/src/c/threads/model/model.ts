import {
  at,
  comparisonsOf,
  type Formula,
  groupBy,
  substitute,
  type Term,
  termVariables,
  variablesOf,
} from "@proofspace/logic";
import { IDENTITY, type Position, rewrite, type Transition } from "@proofspace/program";
import type { Range } from "../../lower/ranges.ts";

/** The locations that all threads share, and that no move leaves. */
export const FINISHED = 0;
export const FAILED = 1;
/** A thread has done something that is not modelled, so anything may follow. */
export const UNMODELLED = 2;
export const SINKS = 3;

/** The local that numbers the threads of one site of creation, from 0. */
export const INDEX = "thread.index";
export const MAIN = 0;
/** The handle of a thread is this many times the number of its site, from 1, plus its index. */
export const HANDLES = 2n ** 32n;
export const MAX_THREADS = 2n ** 31n - 1n;

/** The values of a thread's `state`, which is 0 before its creation and after it is joined. */
export const RUNNING = 1;
export const RETURNED = 2;

export interface Move extends Transition {
  readonly thread: number;
  readonly source: number;
  readonly target: number;
  readonly position: Position;
  readonly approximates?: string;
  /** It and its parallel moves only compute values, and one can always be taken. */
  readonly total?: boolean;
  /** A loop that changes nothing, which a thread takes while it is blocked. */
  readonly idle?: boolean;
  /** A wake-up or a failure of a weak compare-and-swap that has no cause. */
  readonly spurious?: boolean;
  /** The threads that it creates, and those of which it finds every copy finished. */
  readonly starts: readonly number[];
  readonly joins: readonly number[];
}

export function moveOf(from: Pick<Move, "thread" | "source" | "target" | "position">, rest: Partial<Move> = {}): Move {
  const { thread, source, target, position } = from;
  const { guard = IDENTITY.guard, updates = IDENTITY.updates, choices = 0, starts = [], joins = [] } = rest;
  const { approximates, total, idle, spurious } = rest;
  return {
    thread,
    source,
    target,
    position,
    guard,
    updates,
    choices,
    approximates,
    total,
    idle,
    spurious,
    starts,
    joins,
  };
}

/** The code of `main`, of one thread, or of all the threads that one call creates. */
export interface Thread {
  readonly name: string;
  readonly entry: number;
  readonly position: Position;
  /** Whether at most one thread runs it. */
  readonly single: boolean;
  /** The globals that hold how many have been created so far, and how many the program has. */
  readonly created: string;
  readonly count: string;
  /** Whether one move creates them all. Its guard then ties `count` to their number. */
  readonly together?: boolean;
}

/** What the library keeps of one of its objects, or the reader of a block of memory. */
export type Part =
  | ("held" | "owner" | "waiting" | "woken" | "count" | "readers" | "writer" | "writers" | "parties" | "arrived")
  | ("released" | "argument" | "result" | "state" | "finished" | "invalid" | "size");

export interface Slot {
  readonly scope: "global" | "local";
  /** Its values at the start; of an array, those of each cell. */
  readonly initial: Range;
  /** Of an array: the indices in a range that can be accessed, unless they are more than `limit`. */
  readonly indices?: (within: Range, limit: number) => bigint[] | undefined;
  /** The object in the source's words, or of an array, its element at an index. */
  readonly object?: (index?: bigint) => string;
  readonly part?: Part;
  /** What its name has after the object and the part. */
  readonly suffix?: string;
  /** The same for all the parts of one object. */
  readonly key?: string;
}

export interface Model {
  readonly property: "termination" | "assertions";
  readonly threads: readonly Thread[];
  readonly locations: number;
  readonly moves: readonly Move[];
  /** Where a valid run may leave a thread for good: at an assumption, at a wait, or before the program's end. */
  readonly stops: ReadonlySet<number>;
  /** All passes add to the one table. */
  readonly slots: Map<string, Slot>;
}

export function isGlobal({ slots }: Model, name: string): boolean {
  return slots.get(name)?.scope === "global";
}

export function partOf({ slots }: Model, name: string): Part | undefined {
  return slots.get(name)?.part;
}

/** Adds a variable, named after the hint. */
export function addSlot({ slots }: Pick<Model, "slots">, hint: string, slot: Slot): string {
  const stem = hint
    .replace(/[^\w.]+/g, ".")
    .replace(/\.{2,}/g, ".")
    .replace(/\.$/, "")
    .replace(/^(?:true|false)$/, "$&_");
  let name = stem;
  for (let copy = 2; slots.has(name); copy++) name = `${stem}_${copy}`;
  slots.set(name, slot);
  return name;
}

export function mainEntry({ threads }: Model): number {
  return at(threads, MAIN).entry;
}

export function substituted(move: Move, substitution: (name: string) => Term | undefined): Move {
  return { ...move, ...rewrite(move, substitution) };
}

export function withValue(formula: Formula, name: string, value: Term): Formula {
  return substitute(formula, (each) => (each === name ? value : undefined));
}

/** The moves that assign each variable. */
export function writersOf(moves: readonly Move[]): Map<string, Move[]> {
  const pairs = moves.flatMap((move) => [...move.updates.keys()].map((name) => ({ name, move })));
  return new Map([...groupBy(pairs, ({ name }) => name)].map(([name, list]) => [name, list.map(({ move }) => move)]));
}

export function mentions(subject: Term | Formula, name: string): boolean {
  return ("summands" in subject ? termVariables(subject) : variablesOf(subject)).has(name);
}

export function termsIn({ guard, updates }: Transition): Term[] {
  return [...comparisonsOf(guard).map(({ term }) => term), ...updates.values()];
}

/** The threads that are created somewhere, and of which there may be several. */
export function poolsOf({ threads, moves }: Model): number[] {
  return [...new Set(moves.flatMap(({ starts }) => starts))].filter((id) => !at(threads, id).single);
}
