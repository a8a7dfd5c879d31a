import { range } from "@proofspace/logic";
import {
  alwaysOf,
  type Binding,
  eventuallyOf,
  ground,
  hasQuantifier,
  holdsOn,
  isImmediate,
  type Nnf,
  nnfConjuncts,
  nnfJunction,
  nnfParts,
  type Question,
  stepsOf,
  toNnf,
} from "@proofspace/program";

/** One way to violate a property. Up to the order of the threads, every violating run fits one of them. */
export interface Violation {
  readonly tracked: number;
  /** Plain LTL that the run satisfies, about threads 1 to `tracked`. */
  readonly formula: Nnf;
  /** Sets of steps of which each other thread takes one infinitely often. */
  readonly recurring: readonly (readonly number[])[];
  /** Steps that the other threads take only finitely often. */
  readonly finite: ReadonlySet<number>;
  /** Steps that they never take. */
  readonly never: ReadonlySet<number>;
}

interface Bound {
  readonly formula: Nnf;
  readonly binding: Binding;
}

/** Splits at `||` and `exists`, until what remains is universal or has no quantifier. Witnesses may be equal. */
function* patterns(
  [first, ...rest]: readonly Bound[],
  done: readonly Bound[],
  witnesses: number,
  most: number,
): Generator<{ readonly parts: readonly Bound[]; readonly witnesses: number }> {
  if (!first) return yield { parts: done, witnesses };
  const { formula, binding } = first;
  const parts = nnfParts(formula).map((part) => ({ formula: part, binding }));
  if (formula.kind === "forall" || !hasQuantifier(formula)) yield* patterns(rest, [...done, first], witnesses, most);
  else if (formula.kind === "and") yield* patterns([...parts, ...rest], done, witnesses, most);
  else if (formula.kind === "exists") {
    for (const thread of range(Math.min(witnesses + 1, most), 1)) {
      const body = { formula: formula.body, binding: new Map([...binding, [formula.thread, thread]]) };
      yield* patterns([body, ...rest], done, Math.max(witnesses, thread), most);
    }
  } else for (const part of parts) yield* patterns([part, ...rest], done, witnesses, most);
}

function speaksOnlyOf(formula: Nnf, thread: string): boolean {
  return formula.kind === "takes" ? formula.thread === thread : nnfParts(formula).every((p) => speaksOnlyOf(p, thread));
}

/** What conjuncts `forall i. G F p`, `F G p` and `G p` say of each thread's own steps. Dropping the rest is sound. */
function environmentOf(parts: readonly Bound[], steps: readonly number[]) {
  const environment = { recurring: [] as number[][], finite: new Set<number>(), never: new Set<number>() };
  for (const { formula } of parts) {
    if (formula.kind !== "forall") continue;
    const { thread } = formula;
    const own = (p: Nnf | undefined): p is Nnf => p !== undefined && isImmediate(p) && speaksOnlyOf(p, thread);
    const failing = (p: Nnf) => steps.filter((step) => !holdsOn(p, thread, step));
    for (const conjunct of nnfConjuncts(formula.body)) {
      const always = alwaysOf(conjunct);
      const [often, atLast] = [eventuallyOf(always), alwaysOf(eventuallyOf(conjunct))];
      // If another thread's step can make `p` true, then `G F p` does not make this thread move.
      if (own(often) && !holdsOn(often, "", 0))
        environment.recurring.push(steps.filter((s) => holdsOn(often, thread, s)));
      if (own(atLast)) for (const step of failing(atLast)) environment.finite.add(step);
      if (own(always)) for (const step of failing(always)) environment.never.add(step);
    }
  }
  return environment;
}

/** The ways to violate the question's sentence, with `all` threads tracked if that is a number. */
export function violations(question: Question, all?: number): Violation[] {
  const { threads } = question.program;
  const negation = { formula: toNnf(question.property.sentence, false), binding: new Map() };
  const steps = stepsOf(question).map(({ id }) => id);
  const most = threads === "any" ? Number.POSITIVE_INFINITY : threads;
  return [...patterns([negation], [], 0, most)].flatMap(({ parts, witnesses }) => {
    const tracked = all ?? witnesses;
    const grounded = parts.map(({ formula, binding }) => ground(formula, tracked, binding, all === undefined));
    const formula = nnfJunction("and", grounded);
    return formula.kind === "constant" && !formula.value ? [] : [{ tracked, formula, ...environmentOf(parts, steps) }];
  });
}
