import { at, type Formula } from "@proofspace/logic";
import { bindThreads } from "./conditions.ts";
import type { Lasso } from "./lasso.ts";
import { type Binding, type Sentence, threadsOf } from "./qltl.ts";

/** A formula's value at each position of the stem and of one round of the loop. */
type Values = readonly boolean[];

/** How many formulas `satisfies` evaluates along a lasso of this many threads. */
export function groundSize(sentence: Sentence, threads: number): number {
  if ("body" in sentence) return 1 + ("thread" in sentence ? threads : 1) * groundSize(sentence.body, threads);
  if (sentence.kind === "same" || !("left" in sentence)) return 1;
  return 1 + groundSize(sentence.left, threads) + groundSize(sentence.right, threads);
}

/** What a lasso's letters do not say. */
export interface Interpretation {
  /** The threads that the free variables of the sentence stand for. */
  readonly binding?: Binding;
  /** The kind of each thread, thread 1 first. */
  readonly kinds?: readonly number[];
  /** The value of a state atom, whose thread variables are bound, before each letter of the stem and of the loop. */
  readonly values?: (condition: Formula) => Values;
}

/** Whether the lasso's infinite trace satisfies the sentence: the definition of QLTL, with no automaton. */
export function satisfies({ threads, stem, loop }: Lasso, sentence: Sentence, given: Interpretation = {}): boolean {
  if (loop.length === 0) throw new RangeError("a lasso needs a loop");
  const letters = [...stem, ...loop];
  const next = (position: number) => (position + 1 < letters.length ? position + 1 : stem.length);
  const always = (value: boolean): Values => letters.map(() => value);

  /** The least or greatest solution of `v = unfold(X v)`. The first pass settles the start of the loop. */
  function fixpoint(greatest: boolean, unfold: (position: number, later: boolean) => boolean): Values {
    const values = [...always(greatest)];
    for (let pass = 0; pass < 2; pass++) {
      for (let p = letters.length - 1; p >= 0; p--) values[p] = unfold(p, at(values, next(p)));
    }
    return values;
  }

  function binary(kind: "and" | "or" | "implies" | "iff" | "U" | "W" | "R", left: Values, right: Values): Values {
    switch (kind) {
      case "and":
        return left.map((value, p) => value && at(right, p));
      case "or":
        return left.map((value, p) => value || at(right, p));
      case "implies":
        return left.map((value, p) => !value || at(right, p));
      case "iff":
        return left.map((value, p) => value === at(right, p));
      case "U":
      case "W":
        return fixpoint(kind === "W", (p, later) => at(right, p) || (at(left, p) && later));
      case "R":
        return fixpoint(true, (p, later) => at(right, p) && (at(left, p) || later));
    }
  }

  function valuesOf(formula: Sentence, binding: Binding): Values {
    switch (formula.kind) {
      case "constant":
        return always(formula.value);
      case "takes":
        return letters.map(
          ({ thread, step }) => thread === binding.get(formula.thread) && formula.steps.includes(step),
        );
      case "same":
        return always(binding.get(formula.left) === binding.get(formula.right));
      case "state":
        if (!given.values) throw new RangeError("a state atom needs the states of the run");
        return given.values(bindThreads(formula.condition, binding));
      case "not":
        return valuesOf(formula.body, binding).map((value) => !value);
      case "X":
        return valuesOf(formula.body, binding).map((_, p, values) => at(values, next(p)));
      case "F":
        return binary("U", always(true), valuesOf(formula.body, binding));
      case "G":
        return binary("R", always(false), valuesOf(formula.body, binding));
      case "forall":
      case "exists": {
        const forall = formula.kind === "forall";
        const instance = (thread: number) => valuesOf(formula.body, new Map([...binding, [formula.thread, thread]]));
        const join = (values: Values, thread: number) => binary(forall ? "and" : "or", values, instance(thread));
        return threadsOf(formula, threads, given.kinds).reduce(join, always(forall));
      }
      default:
        return binary(formula.kind, valuesOf(formula.left, binding), valuesOf(formula.right, binding));
    }
  }

  return at(valuesOf(sentence, given.binding ?? new Map()), 0);
}
