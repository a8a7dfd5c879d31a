import {
  all,
  and,
  at,
  constant,
  eq,
  type Formula,
  not,
  range,
  substitute,
  substituteTerm,
  type Term,
  truth,
  variable,
} from "@proofspace/logic";
import { EVERY_THREAD, ofThreads } from "./conditions.ts";
import { kindsOf } from "./kinds.ts";
import type { Program, Property } from "./program.ts";
import { ground, nnfConjuncts, toNnf } from "./qltl.ts";
import { Indexer, localName, splitName } from "./threads.ts";
import { rewrite, type Transition } from "./transition.ts";

/** A program with an exact count of threads of each kind. Thread t, from 1, has the identity t - 1. */
export class Instance {
  readonly threads: number;
  /** The kind of each thread, thread 1 first. */
  readonly kinds: readonly number[];
  /** Where each thread starts, thread 1 first. */
  readonly entries: readonly number[];
  /** The values of N, of each kind's count and of each thread's identity. */
  readonly constants: ReadonlyMap<string, bigint>;
  readonly indexer: Indexer;

  /** Throws a `RangeError` on counts that the program forbids. */
  constructor(
    readonly program: Program,
    readonly counts: readonly number[],
  ) {
    const kinds = kindsOf(program);
    const fits = (count: number, kind: number) => count >= 1 && [count, "any"].includes(at(kinds, kind).count);
    if (counts.length !== kinds.length || !counts.every(fits)) {
      throw new RangeError(`the program does not run with ${counts.join(" + ")} threads`);
    }
    this.kinds = counts.flatMap((count, kind) => range(count).map(() => kind));
    this.threads = this.kinds.length;
    this.entries = this.kinds.map((kind) => at(kinds, kind).entry);
    this.indexer = new Indexer(program);
    const constants = new Map<string, bigint>();
    if (program.identities) {
      for (const [kind, count] of counts.entries()) constants.set(at(kinds, kind).variable, BigInt(count));
      constants.set(program.identities.count, BigInt(this.threads));
      for (const thread of range(this.threads, 1))
        constants.set(localName(program.identities.self, thread), BigInt(thread - 1));
    }
    this.constants = constants;
  }

  private readonly valueOfConstant = (name: string): Term | undefined => {
    const value = this.constants.get(name);
    return value === undefined ? undefined : constant(value);
  };

  /** With numbers for the `constants`, which writes out quantifiers over a few threads. */
  formula(formula: Formula): Formula {
    return this.constants.size === 0 ? formula : substitute(formula, this.valueOfConstant);
  }

  term(term: Term): Term {
    return substituteTerm(term, this.valueOfConstant);
  }

  /** With numbers for the `constants`. A step that is no thread's yet keeps its `self`. */
  counted(step: Transition): Transition {
    return this.constants.size === 0 ? step : rewrite(step, this.valueOfConstant);
  }

  /** The step of one thread, with numbers for the `constants`. */
  transition(step: Transition, thread: number): Transition {
    return this.counted(this.indexer.transition(step, thread));
  }

  /** A state condition whose thread variables are bound, given where each thread stands, thread 1 first. */
  condition(condition: Formula, locations: readonly Term[]): Formula {
    const threads = locations.map((location, index) => ({ name: index + 1, identity: constant(index), location }));
    // There is no other thread, and a condition tests that before it reads of one.
    const ofNobody = (name: string) => (splitName(name).thread === EVERY_THREAD ? constant(0) : undefined);
    return this.formula(substitute(ofThreads(this.formula(condition), threads), ofNobody));
  }

  /** The initial condition of exactly these threads, but for what `cellCondition` says of the cells. */
  get initial(): Formula {
    const own = this.kinds.map((kind, index) =>
      this.indexer.formula(and(this.program.initial, at(kindsOf(this.program), kind).initial), index + 1),
    );
    return and(this.formula(all(own)), all([...this.constants].map(([name, value]) => eq(variable(name), value))));
  }
}

/** The conditions, with their thread variables bound, that an `invariant` asks of every state of the instance. */
export function invariantOf({ sentence }: Property, { threads, kinds }: Instance): Formula[] {
  return nnfConjuncts(ground(toNnf(sentence), threads, new Map(), false, kinds)).map((part) => {
    if (part.kind === "constant") return truth(part.value);
    if (part.kind !== "state") throw new RangeError("an invariant speaks of one state");
    return part.holds ? part.condition : not(part.condition);
  });
}

/** Every way to give the kinds counts with this total, those with most threads in the last kinds first. */
export function countsOf(program: Program, total: number): number[][] {
  const spread = (kind: number, left: number): number[][] => {
    const count = kindsOf(program)[kind]?.count;
    if (count === undefined) return left === 0 ? [[]] : [];
    const options = count === "any" ? range(Math.max(left, 0), 1) : [count];
    return options.flatMap((own) => spread(kind + 1, left - own).map((rest) => [own, ...rest]));
  };
  return spread(0, total);
}

/** The least number of threads that the kinds allow. The initial condition may ask for more. */
export function leastThreads(program: Program): number {
  return kindsOf(program).reduce((total, { count }) => total + (count === "any" ? 1 : count), 0);
}
