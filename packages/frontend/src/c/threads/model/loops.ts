import {
  at,
  coefficientOf,
  conjuncts,
  ge,
  isComparison,
  isConstant,
  isFalse,
  substituteTerm,
  subtract,
  type Term,
  termKey,
  termVariables,
  variable,
} from "@proofspace/logic";
import { cycles, flowOrder, isChoice } from "@proofspace/program";
import { type Model, type Move, writersOf } from "./model.ts";
import type { Parallel } from "./parallel.ts";

/** Moves that all lie on cycles through one another. */
export interface Loop {
  readonly moves: readonly Move[];
  readonly locations: ReadonlySet<number>;
  /** Its first location in the order of the flow. */
  readonly head: number;
}

export class Loops {
  private readonly order: number[];

  constructor(private readonly model: Model) {
    this.order = flowOrder(
      model.locations,
      model.moves,
      model.threads.map(({ entry }) => entry),
    );
  }

  /** The outermost loops among these moves. Idling makes none. */
  among(moves: readonly Move[]): Loop[] {
    return cycles(
      this.model.locations,
      moves.filter(({ idle }) => !idle),
    ).map((inside) => {
      const locations = new Set(inside.map(({ source }) => source));
      const head = [...locations].reduce((a, b) => (at(this.order, b) < at(this.order, a) ? b : a));
      return { moves: inside, locations, head };
    });
  }

  inside({ moves, head }: Loop): Loop[] {
    return this.among(moves.filter(({ target }) => target !== head));
  }

  all(loops = this.among(this.model.moves)): Loop[] {
    return loops.flatMap((loop) => [loop, ...this.all(this.inside(loop))]);
  }
}

/** How much the move adds to the variable, if that is a number. */
export function increment({ updates }: Move, name: string): bigint | undefined {
  const gap = subtract(updates.get(name) ?? variable(name), variable(name));
  return isConstant(gap) ? gap.constant : undefined;
}

/** Whether another thread may change the variable while one takes these moves. */
export function isDisturbed(model: Model, parallel: Parallel, moves: readonly Move[], name: string): boolean {
  if (model.slots.get(name)?.scope !== "global") return false;
  return (writersOf(model.moves).get(name) ?? []).some((writer) => moves.some((move) => parallel.meet(move, writer)));
}

/** A term that falls in each round of a loop, and is not negative where a round begins, or where it ends if `late`. */
export interface Countdown {
  readonly counter: string;
  readonly term: Term;
  readonly late: boolean;
}

export function countdownOf(model: Model, parallel: Parallel, { moves, head }: Loop): Countdown | undefined {
  const writers = writersOf(moves);
  const testsOf = ({ guard }: Move) =>
    conjuncts(guard).flatMap((test) => (isComparison(test) && test.kind === ">=" ? [test.term] : []));
  const counterOf = (term: Term) => {
    const names = [...termVariables(term)];
    const [counter, ...others] = names.filter((name) => writers.has(name));
    if (counter === undefined || others.length > 0 || term.summands.some(({ operation }) => operation))
      return undefined;
    if (names.some((name) => isChoice(name) || isDisturbed(model, parallel, moves, name))) return undefined;
    // In a loop of one round, the step has become the assignment of a number that ends it.
    const ends = ({ updates }: Move) =>
      isFalse(
        ge(
          substituteTerm(term, (name) => updates.get(name)),
          0,
        ),
      );
    const falls = (move: Move) => ends(move) || (increment(move, counter) ?? 0n) * coefficientOf(term, counter) < 0n;
    const still = cycles(
      model.locations,
      moves.filter((move) => !move.updates.has(counter)),
    ).flat();
    return writers.get(counter)?.every(falls) && !still.some(({ source }) => source === head) ? counter : undefined;
  };
  for (const late of [false, true]) {
    const tested = moves.filter((move) => (late ? move.target : move.source) === head).map(testsOf);
    for (const term of at(tested, 0)) {
      const counter = tested.every((terms) => terms.some((each) => termKey(each) === termKey(term))) && counterOf(term);
      if (counter) return { counter, term, late };
    }
  }
  return undefined;
}
