// Every thread of the program exists from the start, and sleeps at its entry until it is created.
import { add, and, at, constant, eq, type Formula, ge, gt, le, lt, not, type Term, variable } from "@proofspace/logic";
import { readsOf } from "@proofspace/program";
import type { Count } from "./counts.ts";
import { addSlot, FINISHED, INDEX, MAIN, type Model, type Move, moveOf, UNMODELLED } from "./model.ts";
import { sequence } from "./reduce.ts";

const ZERO = { scope: "global", initial: { min: 0n, max: 0n } } as const;

export interface Sleeping {
  readonly model: Model;
  /** The idling of the threads that have finished, or are not yet created. */
  readonly rests: ReadonlySet<Move>;
}

class Sleep {
  moves: Move[];
  locations: number;
  readonly entries: number[];
  readonly rests = new Set<Move>();

  constructor(private readonly model: Model) {
    [this.moves, this.locations] = [[...model.moves], model.locations];
    this.entries = model.threads.map(({ entry }) => entry);
  }

  private at(id: number, source: number, target: number, rest: Partial<Move>): Move {
    return moveOf({ thread: id, source, target, position: at(this.model.threads, id).position }, rest);
  }

  rest(id: number, location: number, guard?: Formula): void {
    if (this.model.property !== "termination") return;
    const move = this.at(id, location, location, { guard, idle: true });
    this.moves.push(move);
    this.rests.add(move);
  }

  private changeCreations(id: number, change: (move: Move) => Move[]): void {
    this.moves = this.moves.flatMap((move) => (move.starts.includes(id) ? change(move) : [move]));
  }

  /** For threads that are all created at one moment. The condition then stays true. */
  behind(id: number, created: Formula): void {
    const entry = at(this.entries, id);
    this.moves = this.moves.map((move) =>
      move.source === entry ? { ...move, guard: and(created, move.guard) } : move,
    );
    this.rest(id, entry, not(created));
  }

  single(id: number): void {
    const flag = addSlot(this.model, `${at(this.model.threads, id).name}.exists`, ZERO);
    this.changeCreations(id, (move) => [{ ...move, updates: new Map([...move.updates, [flag, constant(1)]]) }]);
    this.behind(id, eq(variable(flag), 1));
  }

  /** Each thread takes the next index, which decides which of the created threads it is. */
  inTurn(id: number): void {
    const { name, created } = at(this.model.threads, id);
    const started = addSlot(this.model, `${name}.started`, ZERO);
    const [old, entry, guard] = [at(this.entries, id), this.locations++, lt(variable(started), variable(created))];
    const updates = new Map<string, Term>([[started, add(variable(started), 1)]]);
    const firsts = this.moves.filter(({ source }) => source === old);
    const isPassed = firsts.length > 0 && !this.moves.some(({ target }) => target === old);
    const later = this.moves.filter((move) => move.thread === id && !(isPassed && firsts.includes(move)));
    const start = this.at(id, entry, old, { guard, updates: new Map([...updates, [INDEX, variable(started)]]) });
    const moves = isPassed ? firsts.map((move) => sequence(start, move, true)) : [start];
    const needsIndex = later.some((move) => readsOf(move).has(INDEX));
    this.moves = this.moves.filter((move) => !(isPassed && firsts.includes(move)));
    this.moves.push(
      ...moves.map((move) => ({
        ...move,
        updates: new Map([...move.updates].filter(([each]) => needsIndex || each !== INDEX)),
      })),
    );
    this.entries[id] = entry;
    this.rest(id, entry, not(guard));
  }

  /** A run that creates more threads than the program has is a run of a program with more. */
  limit(id: number, count: Count): void {
    const [thread, { property }] = [at(this.model.threads, id), this.model];
    const approximates = "a creation of threads that may never stop";
    this.changeCreations(id, (move) => {
      const [after, most] = [move.updates.get(thread.created) as Term, variable(thread.count)];
      const beyond = moveOf(
        { ...move, target: UNMODELLED },
        { guard: and(move.guard, gt(after, most)), choices: move.choices, approximates },
      );
      return [
        { ...move, guard: and(move.guard, le(after, most)) },
        ...(count === "unbounded" && property === "termination" ? [beyond] : []),
      ];
    });
  }
}

export function withSleep(model: Model, counts: ReadonlyMap<number, Count>, started: readonly number[]): Sleeping {
  const sleep = new Sleep(model);
  for (const [id, count] of counts) {
    if (id !== MAIN && !at(model.threads, id).together && typeof count !== "number") sleep.limit(id, count);
  }
  for (const id of counts.keys()) {
    const { single, together, created } = at(model.threads, id);
    const areAlike =
      single || (together && !model.moves.some((move) => move.thread === id && readsOf(move).has(INDEX)));
    if (!areAlike) sleep.inTurn(id);
    else if (id === MAIN || started.includes(id)) continue;
    else if (single) sleep.single(id);
    else sleep.behind(id, ge(variable(created), 1));
  }
  sleep.rest(MAIN, FINISHED);
  const threads = model.threads.map((thread, id) => ({ ...thread, entry: at(sleep.entries, id) }));
  return { model: { ...model, threads, moves: sleep.moves, locations: sleep.locations }, rests: sleep.rests };
}
