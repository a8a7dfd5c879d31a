import { AffineHull } from "@proofspace/analysis";
import { counterName } from "@proofspace/certificate";
import {
  evaluate,
  evaluateTerm,
  type Formula,
  ge,
  implies,
  not,
  sum,
  type Term,
  type Valuation,
  variable,
} from "@proofspace/logic";
import type { Known } from "./known.ts";

/** A state as some threads 1, 2 … see it: the globals, the counters and their locals. */
export interface View {
  readonly values: Valuation;
  /** Where the thread that moved last has arrived; at the start, the entry places. */
  readonly arrivals: readonly number[];
}

/** The strongest facts of some shape that are true of all views admitted so far. Each can weaken only finitely often. */
export interface Conjecture {
  facts(known: Known): readonly Formula[];
  admit(view: View): void;
}

/** A formula, until a view refutes it. */
export function guess(formula: Formula): Conjecture {
  let holds = true;
  return {
    facts: () => (holds ? [formula] : []),
    admit({ values }) {
      holds &&= evaluate(formula, values);
    },
  };
}

/** `term >= c`, for the greatest `c` that fits among thresholds in descending order. */
export function lowerBound(term: Term, thresholds: readonly bigint[]): Conjecture {
  let index = 0;
  return {
    facts: () => thresholds.slice(index, index + 1).map((bound) => ge(term, bound)),
    admit({ values }) {
      if (index === thresholds.length) return;
      const value = evaluateTerm(term, values);
      while (value < (thresholds[index] ?? value)) index++;
    },
  };
}

export function equations(variables: readonly string[]): Conjecture {
  const hull = new AffineHull(variables);
  return { facts: () => hull.equations(), admit: ({ values }) => hull.admit((name) => values.get(name) ?? 0n) };
}

/** Some thread is in a set of places. Whenever none is, the set takes in the place that the last mover entered. */
export function holder(occupied: readonly number[], places: number): Conjecture {
  const holding = new Set<number>();
  const isTrivial = () => holding.size === places || occupied.some((place) => holding.has(place));
  return {
    facts: () => (isTrivial() ? [] : [ge(sum([...holding].map((place) => variable(counterName(place)))), 1)]),
    admit({ values, arrivals }) {
      if ([...holding].some((place) => (values.get(counterName(place)) ?? 0n) > 0n)) return;
      for (const place of arrivals) holding.add(place);
    },
  };
}

/** A term is at most the number of threads in a set of places, which grows as a holder's does. */
export function cover(term: Term, places: number): Conjecture {
  const covering = new Set<number>();
  const count = () => sum([...covering].map((place) => variable(counterName(place))));
  let fact: Formula | undefined = ge(0, term);
  return {
    facts: () => (fact && covering.size < places ? [fact] : []),
    admit({ values, arrivals }) {
      if (!fact || evaluate(fact, values)) return;
      for (const place of arrivals) covering.add(place);
      fact = ge(count(), term);
      if (!evaluate(fact, values)) fact = undefined;
    },
  };
}

/** The facts of these conjectures that `known` lacks, which it learns one by one. */
export function newFacts(conjectures: readonly Conjecture[], known: Known): Formula[] {
  return conjectures.flatMap((conjecture) => conjecture.facts(known).filter((fact) => known.learn(fact)));
}

/** Conjectures about the states that pass a test. */
export function whenever(test: Formula, conjectures: readonly Conjecture[]): Conjecture {
  let seen = false;
  return {
    facts(known) {
      if (!seen) return [not(test)];
      return newFacts(conjectures, known.with(test)).map((fact) => implies(test, fact));
    },
    admit(view) {
      if (!evaluate(test, view.values)) return;
      seen = true;
      for (const inner of conjectures) inner.admit(view);
    },
  };
}
