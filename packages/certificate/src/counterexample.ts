import type { Formula, Term, Valuation } from "@proofspace/logic";
import type { Letter } from "@proofspace/program";

/** Before a variable's name: its value when the stem, round or move that is under way began. */
export const OLD = "#old.";

/** In a repetition, a number of rounds. */
export const ROUNDS = "#rounds";

/** A thread takes a step. */
export interface Action extends Letter {
  /** Terms over the state before the step, with locals indexed by thread, and over `OLD` values. */
  readonly choices: readonly Term[];
}

/** An accelerated cycle. Not for temporal properties. */
export interface Repetition {
  readonly body: readonly Stretch[];
  /** How many rounds it runs, which is one or more. It may read what a choice may. */
  readonly times: Term;
  /** A condition on the state before it, under which the body can run `ROUNDS` times. */
  readonly requires: Formula;
  /**
   * The values after `ROUNDS` rounds, over the state before them. A variable that the body assigns
   * and that is left out here is lost: no test may depend on it before it is assigned again.
   */
  readonly effect: ReadonlyMap<string, Term>;
}

export type Stretch = Action | Repetition;

export function isRepetition(stretch: Stretch): stretch is Repetition {
  return "body" in stretch;
}

export function actionsOf(stretches: readonly Stretch[]): Action[] {
  return stretches.filter((stretch): stretch is Action => !isRepetition(stretch));
}

/** The run's last action fails, or its last state breaks an invariant. */
export interface Failure {
  readonly kind: "failure";
}

/** From each state of the set, in which the stem ends, the whole loop can run and leads back into the set. */
export interface Loop {
  readonly kind: "loop";
  readonly set: Formula;
  readonly actions: readonly Stretch[];
}

/** The states of a recurrent set in which the thread is at one location, and the ways on from them. */
export interface Region {
  readonly location: number;
  readonly set: Formula;
  readonly moves: readonly (readonly Stretch[])[];
}

/**
 * For termination only: one thread runs for ever, on no fixed cycle. The stem ends in a region,
 * and from each state of each region one of its moves is possible and leads into a region.
 */
export interface Recurrence {
  readonly kind: "recurrence";
  readonly thread: number;
  readonly regions: readonly Region[];
}

/** A run that violates a property. */
export interface Counterexample {
  readonly kind: "counterexample";
  readonly threads: number;
  /** In a program with kinds, how many of the threads are of each. Thread t has the identity t - 1. */
  readonly counts?: readonly number[];
  /** The values at the start, with locals indexed by thread, and the cells of arrays. What it lacks is 0. */
  readonly initial: Valuation;
  readonly stem: readonly Stretch[];
  readonly ending: Failure | Loop | Recurrence;
}
