// The data of an invariant by clauses. `../clauses` checks it.
import type { Formula, Term } from "@proofspace/logic";

/** A ghost takes a value as an arc is taken, from the state before it. With no arc, it does so at the start. */
export interface GhostUpdate {
  readonly arc?: number;
  /** It reads the locals of the thread that moves. An array's is a `store`. */
  readonly value: Term;
}

export type Ghost =
  /** An integer, or an array of them, that starts at 0. */
  | { readonly kind: "integer"; readonly name: string; readonly updates: readonly GhostUpdate[] }
  | { readonly kind: "array"; readonly name: string; readonly updates: readonly GhostUpdate[] }
  /** A thread. An update picks one for which `value` is least, where that one is thread 2 and the mover thread 1. */
  | { readonly kind: "least"; readonly name: string; readonly updates: readonly GhostUpdate[] }
  /** The number of threads at these places. */
  | { readonly kind: "count"; readonly name: string; readonly places: readonly number[] };

/**
 * A universal fact at some terms: an axiom or a start condition of the system, a clause of the program, a lemma of a limit
 * program, a quantifier of the query, or the gap between two of its remainders, which are then the terms.
 */
export interface Instantiation {
  readonly of: "axiom" | "start" | "clause" | "lemma" | "quantifier" | "gap";
  readonly index: number;
  readonly at: readonly Term[];
}

/** The instances that refute the query with this key. */
export interface Support {
  readonly query: string;
  readonly uses: readonly Instantiation[];
}

/** The fact holds of any distinct threads 1, 2 … that stand in the sets `at`. It may read cells and ghosts. */
export interface Clause {
  readonly at: readonly (readonly number[])[];
  readonly fact: Formula;
  readonly supports: readonly Support[];
}

export interface ClauseInvariant {
  readonly ghosts: readonly Ghost[];
  readonly clauses: readonly Clause[];
}
