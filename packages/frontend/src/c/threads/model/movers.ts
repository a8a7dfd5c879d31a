// Lipton's movers. A right mover can be put off past any move of another thread, and a left mover done before it.
// A move is both if no move beside it writes what it reads, or touches what it writes, unless both hold one lock.
// Taking a lock and joining a thread move right; freeing a lock, creating a thread and finishing move left.
import { at, conjuncts, eq, formulaKey, groupBy, isConstant, memo, variable, variablesOf } from "@proofspace/logic";
import { outgoing, readsOf } from "@proofspace/program";
import { isGlobal, MAIN, type Model, type Move, type Part, partOf, writersOf } from "./model.ts";
import { Parallel } from "./parallel.ts";

export interface Mover {
  readonly left: boolean;
  readonly right: boolean;
  /** Whether it touches nothing that a move beside it does, even under a lock. */
  readonly alone: boolean;
  readonly acquires: readonly string[];
  readonly releases: readonly string[];
}

/** Only creation and joining hand these over, which orders their accesses. */
const HANDED_OVER: readonly (Part | undefined)[] = ["argument", "result", "state", "finished"];

function assigned({ updates }: Move, name: string): bigint | undefined {
  const value = updates.get(name);
  return value && isConstant(value) ? value.constant : undefined;
}

function findsFree({ guard }: Move, name: string): boolean {
  const key = formulaKey(eq(variable(name), 0));
  return conjuncts(guard).some((test) => formulaKey(test) === key);
}

/** A step that finds the variable 0 and makes it another number. */
function acquires(move: Move, name: string): boolean {
  return (assigned(move, name) ?? 0n) !== 0n && findsFree(move, name);
}

/** The locations where a thread has acquired the variable, and not set it to 0 since, on every path. */
export function heldAt(model: Model, name: string): (location: number) => boolean {
  const leaving = outgoing(model.locations, model.moves);
  const releases = model.moves.filter((move) => move.updates.has(name) && (assigned(move, name) ?? 0n) === 0n);
  const free = new Set([...model.threads.map(({ entry }) => entry), ...releases.map(({ target }) => target)]);
  for (const location of free)
    for (const move of at(leaving, location)) if (!acquires(move, name)) free.add(move.target);
  return (location) => !free.has(location);
}

/** The variables that only one thread can hold at a time, as no other changes them meanwhile. */
function locksOf(model: Model, parallel: Parallel): Map<string, (location: number) => boolean> {
  const locks = new Map<string, (location: number) => boolean>();
  for (const [name, writers] of writersOf(model.moves)) {
    if (!isGlobal(model, name) || !writers.some((move) => acquires(move, name))) continue;
    const holds = heldAt(model, name);
    const isAlone = ({ thread, source }: Move) => thread === MAIN && parallel.beside(MAIN, source).size === 0;
    if (writers.every((move) => findsFree(move, name) || holds(move.source) || isAlone(move))) locks.set(name, holds);
  }
  return locks;
}

interface Access {
  readonly name: string;
  readonly move: Move;
  readonly writes: boolean;
  readonly holding: readonly string[];
}

export function moversOf(model: Model): Map<Move, Mover> {
  const parallel = new Parallel(model);
  const locks = locksOf(model, parallel);
  const accesses = model.moves.flatMap((move): Access[] => {
    const names = [...readsOf(move, new Set(move.updates.keys()))].filter(
      (name) => isGlobal(model, name) && !HANDED_OVER.includes(partOf(model, name)),
    );
    if (names.length === 0) return [];
    // No other thread holds a lock that the move finds free.
    const holding = [...locks]
      .filter(([lock, holds]) => holds(move.source) || findsFree(move, lock))
      .map(([lock]) => lock);
    return names.map((name) => ({ name, move, writes: move.updates.has(name), holding }));
  });
  const byName = groupBy(accesses, ({ name }) => name);
  const byMove = groupBy(accesses, ({ move }) => move);
  const unseen = new Map<string, boolean>();
  // A thread that idles at a lock can as well do so just after the lock is taken, so it does not count as seeing it held.
  const isUnseen = (lock: string) =>
    memo(unseen, lock, () =>
      (byName.get(lock) ?? []).every(
        ({ move, holding }) => holding.includes(lock) || (move.idle === true && byMove.get(move)?.length === 1),
      ),
    );
  const moverOf = (move: Move): Mover => {
    const joins = [...variablesOf(move.guard)].some((name) => HANDED_OVER.slice(2).includes(partOf(model, name)));
    const mover = {
      left: !joins,
      right: move.starts.length === 0,
      alone: true,
      acquires: [] as string[],
      releases: [] as string[],
    };
    for (const { name, writes, holding } of byMove.get(move) ?? []) {
      const rivals = (byName.get(name) ?? []).filter(
        (other) => (writes || other.writes) && parallel.meet(move, other.move),
      );
      if (rivals.length === 0) continue;
      mover.alone = false;
      const holds = locks.get(name);
      if (holds && acquires(move, name)) mover.acquires.push(name);
      else if (holds && writes) mover.releases.push(name);
      if (holds && isUnseen(name) && !move.idle) {
        mover.left &&= holds(move.source);
        mover.right &&= holds(move.source) ? !writes : acquires(move, name);
      } else if (
        !rivals.every((other) =>
          other.holding.some(
            (lock) => holding.includes(lock) && (locks.get(lock)?.(move.source) || acquires(move, lock)),
          ),
        )
      ) {
        [mover.left, mover.right] = [false, false];
      }
    }
    return mover;
  };
  return new Map(model.moves.map((move) => [move, moverOf(move)]));
}
