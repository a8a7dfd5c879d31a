import { range } from "@proofspace/logic";
import {
  type Binding,
  ground,
  hasQuantifier,
  type Instance,
  type Nnf,
  nnfConstant,
  nnfJunction,
  nnfParts,
  threadsOf,
} from "@proofspace/program";
import { MOST_VIOLATIONS } from "../budgets.ts";

/** A conjunct of the negated property, and the threads that its free variables stand for. */
interface Demand {
  readonly formula: Nnf;
  readonly binding: Binding;
}

/** One way to violate a property. The threads other than its witnesses are the environment. */
export interface Violation {
  readonly tracked: readonly number[];
  readonly overall: Nnf;
  /** By kind, what it asks of each thread of the environment, which it calls N + 1. */
  readonly each: readonly Nnf[];
}

/** Splits at `||` and at `exists`, with a case for each thread that `candidates` gives as a witness. */
function* split(
  open: readonly Demand[],
  closed: readonly Demand[],
  tracked: readonly number[],
  candidates: (quantifier: { readonly of?: number }, tracked: readonly number[]) => number[],
): Generator<{ demands: readonly Demand[]; tracked: readonly number[] }> {
  const [first, ...rest] = open;
  if (!first) return yield { demands: closed, tracked };
  const { formula, binding } = first;
  const parts = nnfParts(formula).map((part) => ({ formula: part, binding }));
  if (formula.kind === "exists") {
    for (const thread of candidates(formula, tracked)) {
      const body = { formula: formula.body, binding: new Map([...binding, [formula.thread, thread]]) };
      yield* split([body, ...rest], closed, [...new Set([...tracked, thread])], candidates);
    }
  } else if (formula.kind === "and") yield* split([...parts, ...rest], closed, tracked, candidates);
  else if (formula.kind === "or" && hasQuantifier(formula))
    for (const part of parts) yield* split([part, ...rest], closed, tracked, candidates);
  else yield* split(rest, [...closed, first], tracked, candidates);
}

function violationOf(demands: readonly Demand[], witnesses: readonly number[], instance: Instance): Violation {
  const { threads, kinds, counts } = instance;
  // A demand on pairs of threads tells the environment apart, so then all threads are tracked.
  const tracked = demands.some(({ formula }) => nnfParts(formula).some(hasQuantifier)) ? range(threads, 1) : witnesses;
  const grounded = (formula: Nnf, binding: Binding) => ground(formula, threads, binding, false, kinds);
  const overall = demands.flatMap(({ formula, binding }) =>
    formula.kind === "forall"
      ? threadsOf(formula, threads, kinds)
          .filter((thread) => tracked.includes(thread))
          .map((thread) => grounded(formula.body, new Map([...binding, [formula.thread, thread]])))
      : [grounded(formula, binding)],
  );
  const each = counts.map((_, kind) => {
    const present = threadsOf({ of: kind }, threads, kinds).some((thread) => !tracked.includes(thread));
    const own = demands.flatMap(({ formula, binding }) =>
      present && formula.kind === "forall" && (formula.of ?? kind) === kind
        ? [grounded(formula.body, new Map([...binding, [formula.thread, threads + 1]]))]
        : [],
    );
    return nnfJunction("and", own);
  });
  return { tracked, overall: nnfJunction("and", overall), each };
}

/** Ways to satisfy a formula. They cover all its runs, if `symmetric` then up to the order of each kind's threads. */
export function violationsOf(negation: Nnf, instance: Instance, symmetric: boolean): Violation[] {
  const { threads, kinds, counts } = instance;
  const candidates = (quantifier: { readonly of?: number }, tracked: readonly number[]) =>
    threadsOf(quantifier, threads, kinds).filter(
      (thread) => !symmetric || kinds[thread - 2] !== kinds[thread - 1] || tracked.includes(thread - 1),
    );
  const violations: Violation[] = [];
  for (const { demands, tracked } of split([{ formula: negation, binding: new Map() }], [], [], candidates)) {
    if (violations.push(violationOf(demands, tracked, instance)) > MOST_VIOLATIONS) {
      const overall = ground(negation, threads, new Map(), false, kinds);
      return [{ tracked: range(threads, 1), overall, each: counts.map(() => nnfConstant(true)) }];
    }
  }
  return violations.filter(({ overall, each }) =>
    [overall, ...each].every((part) => part.kind !== "constant" || part.value),
  );
}
