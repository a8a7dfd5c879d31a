import { memo, type Term } from "@proofspace/logic";
import { type Basis, type Facts, fallen, includes } from "./basis.ts";

/** A rank, as an automaton that accepts the words along which the basis shows it to fall again and again. */
export interface Module {
  /** One term for a linear rank, and several for a nested one. */
  readonly phases: readonly Term[];
  /** If given, the rank is looked at only after every `period`-th occurrence of this letter. */
  readonly pinned?: { readonly letter: number; readonly period: number };
  /** The plug-in that found it. It plays no part in the check. */
  readonly by: string;
}

/** One guess at when the rank began to fall: what is known of its remembered value, and a count towards the period. */
interface Watcher {
  readonly facts: Facts;
  readonly count: number;
}

/** A colour for a step on which no watcher ends or sees a fall. */
export const QUIET = Number.POSITIVE_INFINITY;

/**
 * A step's colour is the least of 2k, if the k-th oldest watcher ends, and 2k + 1, if it sees the rank fall.
 * Were the least colour that recurs odd, one watcher would last for ever and see infinitely many falls.
 */
export function isFall(colour: number): boolean {
  return colour % 2 === 1;
}

/** A module as a deterministic parity automaton, whose states are lists of watchers, oldest first. State 0 has none. */
export class ParityAutomaton {
  private readonly lists: (readonly Watcher[])[] = [[]];
  private readonly numbers = new Map([["", 0]]);
  private readonly moves = new Map<string, { readonly target: number; readonly colour: number }>();
  private readonly fallen: Facts;

  /** `remembers` is the letter of the module's ghost step. */
  constructor(
    readonly module: Module,
    private readonly remembers: number,
    private readonly basis: Basis,
  ) {
    this.fallen = basis.factsFor(fallen(module.phases));
  }

  /** The move on a letter that leads from the facts `before` to the facts `after`. */
  next(state: number, before: Facts, letter: number, after: Facts) {
    return memo(this.moves, `${state} ${before.toString(32)} ${letter}`, () => {
      const { watchers, colour } = this.advance(this.lists[state] ?? [], before, letter, after);
      const key = watchers.map(({ facts, count }) => `${facts.toString(32)}:${count}`).join();
      return { target: memo(this.numbers, key, () => this.lists.push(watchers) - 1), colour };
    });
  }

  private advance(old: readonly Watcher[], before: Facts, letter: number, after: Facts) {
    const { basis } = this;
    const { letter: watched, period } = this.module.pinned ?? { letter, period: 1 };
    const looks = letter === watched;
    const fresh = { facts: looks ? basis.post(after, this.remembers, basis.ghostly) : 0n, count: 0 };
    const watchers: Watcher[] = [];
    // A watcher is of no use if it knows nothing, or no more than an older one.
    const isUseful = ({ facts, count }: Watcher) =>
      facts !== 0n && !watchers.some((older) => older.count === count && includes(older.facts, facts));
    let colour = QUIET;
    for (const [age, watcher] of old.entries()) {
      const facts = basis.post(before | watcher.facts, letter, basis.ghostly);
      const count = looks ? (watcher.count + 1) % period : watcher.count;
      const falls = looks && count === 0 && includes(facts, this.fallen);
      const moved = falls ? fresh : { facts, count };
      if (!isUseful(moved)) colour = Math.min(colour, 2 * age);
      else {
        watchers.push(moved);
        if (falls) colour = Math.min(colour, 2 * age + 1);
      }
    }
    if (isUseful(fresh)) watchers.push(fresh);
    return { watchers, colour };
  }
}
