import { type Formula, substitute, type Term } from "@proofspace/logic";
import { renamingThreads, type ThreadName } from "@proofspace/program";
import type { ClauseInvariant } from "./clause-invariant.ts";
import type { Coarsening } from "./coarsening.ts";
import type { Named, Split } from "./places.ts";
import type { Tally } from "./tallies.ts";

/**
 * A fact of every reachable state: it holds of any distinct threads 1, 2 … that stand in the sets of places `at`.
 * It reads the globals, the counters, the tallies and those threads' locals.
 */
export interface Invariant {
  readonly at: readonly (readonly number[])[];
  readonly fact: Formula;
}

/** What is found once for a question, before any step is ruled out. */
export interface Preparation extends Coarsening {
  /**
   * `all` tracks each of a fixed number of threads. `witnesses` tracks those of the property beside an environment.
   * `none` follows no run: the goals of a safety property are then just the states that violate it.
   */
  readonly tracking: "all" | "witnesses" | "none";
  /** Beside `witnesses`: kinds of a fixed count, all of whose threads are tracked too. */
  readonly whole?: readonly number[];
  /** Beside `all`: the variables whose values are part of the nodes, as far as they are known. */
  readonly enumerated?: readonly string[];
  readonly splits: readonly Split[];
  readonly tallies?: readonly Tally[];
  /** Terms over the globals. A query that counts knows that if one is an identity, then some thread has it. */
  readonly owners?: readonly Term[];
  readonly invariants: readonly Invariant[];
  /** An invariant that may read cells and ghosts. It rests on `invariants`, and serves the rules `safe` and `fates`. */
  readonly clauses?: ClauseInvariant;
}

/** The name of a thread of the environment: the one that moves, or the one that a settled fact is about. */
export const ENVIRONMENT = 0;

/** Every way to give distinct named threads to the sets of places. */
export function assignments(sets: Invariant["at"], named: readonly Named[]): Named[][] {
  return sets.reduce<Named[][]>(
    (sofar, places) =>
      sofar.flatMap((chosen) =>
        named.filter((one) => places.includes(one.place) && !chosen.includes(one)).map((one) => [...chosen, one]),
      ),
    [[]],
  );
}

export function instantiate(fact: Formula, threads: readonly Named[]): Formula {
  return substitute(
    fact,
    renamingThreads((thread) => threads[Number(thread) - 1]?.thread),
  );
}

/** A fact of the environment's thread, said of another. */
export function ofThread(fact: Formula, name: ThreadName): Formula {
  return substitute(
    fact,
    renamingThreads((thread) => (thread === `${ENVIRONMENT}` ? name : undefined)),
  );
}

/** Any one thread at this place that a query does not name. */
export function witnessAt(place: number): Named {
  return { thread: `w${place}`, place };
}
