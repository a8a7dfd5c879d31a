import { boundsIn } from "@proofspace/analysis";
import type { Goal, Setting } from "@proofspace/certificate";
import {
  add,
  type Comparison,
  coefficientOf,
  comparisonsOf,
  ge,
  isComparison,
  isConstant,
  isLinear,
  negate,
  not,
  subtract,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
  variable,
} from "@proofspace/logic";
import { type Transition, termAfter } from "@proofspace/program";
import { recurringEdges, transitionsOf } from "./problem.ts";

/** The terms of a goal's recurring edges from which the tactics draw their guesses. */
export class Vocabulary {
  readonly transitions: readonly Transition[];
  /** Terms that some test finds to be 0 or more. */
  readonly bounded: readonly Term[];
  private readonly variables: ReadonlySet<string>;

  constructor(setting: Setting, goal: Goal) {
    this.variables = new Set(goal.variables);
    this.transitions = recurringEdges(goal).map(transitionsOf(setting, goal));
    const atoms = this.transitions.flatMap(({ guard }) => comparisonsOf(guard));
    const sides = atoms.flatMap((atom) =>
      atom.kind === "!=" ? boundsIn([atom]).map((side) => add(side, -1)) : boundsIn([atom]),
    );
    this.bounded = this.usable(sides);
  }

  /** Each once, those that are linear and read the state alone. */
  private usable(terms: readonly Term[]): Term[] {
    const ofState = (term: Term) => [...termVariables(term)].every((name) => this.variables.has(name));
    return uniqueBy(
      terms.filter((term) => !isConstant(term) && isLinear(term) && ofState(term)),
      termKey,
    );
  }

  /** What the terms are after an edge. */
  next(terms: readonly Term[]): Term[] {
    return this.usable(terms.flatMap((term) => this.transitions.map((edge) => termAfter(edge, term))));
  }

  /** By how much an edge raises the terms. */
  changes(terms: readonly Term[]): Term[] {
    return this.usable(terms.flatMap((term) => this.transitions.map((edge) => subtract(termAfter(edge, term), term))));
  }

  /** The variables of the tests. */
  get tested(): Term[] {
    return this.usable(this.bounded.flatMap((term) => [...termVariables(term)].map(variable)));
  }

  /** The variables that the edges only set to constants or to each other, the most tested first. They encode control. */
  get controls(): string[] {
    const assignments = this.transitions.flatMap(({ updates }) => [...updates]);
    const controls = new Set(assignments.map(([name]) => name));
    const isPlain = (value: Term) =>
      isConstant(value) || [...controls].some((name) => termKey(value) === termKey(variable(name)));
    for (let before = -1; before !== controls.size; ) {
      before = controls.size;
      for (const [name, value] of assignments) if (!isPlain(value)) controls.delete(name);
    }
    const copiesOf = (name: string) => assignments.filter(([, value]) => termKey(value) === termKey(variable(name)));
    const weights = [...controls].map((name) => {
      const uses = [name, ...copiesOf(name).map(([copy]) => copy)].map((one) => this.testsOf(one));
      return { name, weight: 2 * this.testsOf(name) + Math.max(...uses) };
    });
    return weights
      .filter(({ weight }) => weight > 0)
      .sort((a, b) => b.weight - a.weight)
      .map(({ name }) => name);
  }

  /** How many of the bounded terms read a variable. */
  testsOf(name: string): number {
    return this.bounded.filter((term) => coefficientOf(term, name) !== 0n).length;
  }

  /** The differences of two bounded terms, whose signs say which is the least. */
  get differences(): Term[] {
    return this.usable(
      this.bounded.flatMap((term, index) => this.bounded.slice(0, index).map((other) => subtract(term, other))),
    );
  }
}

/** `term >= 0` for each term, but not both a predicate and its negation. */
export function predicatesOf(terms: readonly Term[]): Comparison[] {
  const sameCut = (atom: Comparison) => [atom.key, (not(atom) as Comparison).key].sort().join();
  return uniqueBy(terms.map((term) => ge(term, 0)).filter(isComparison), sameCut);
}

/** The two predicates that tell whether a term is negative, 0 or positive. */
export function signsOf(term: Term): Comparison[] {
  return predicatesOf([term, negate(term)]);
}
