import { memo, range, type Solver } from "@proofspace/logic";
import {
  type Binding,
  ground,
  hasQuantifier,
  Monitor,
  type MonitorMove,
  type Nnf,
  nnfConstant,
  nnfJunction,
  nnfParts,
} from "@proofspace/program";
import { MOST_VIOLATIONS } from "../budgets.ts";

/** A conjunct of the negated property, and the threads that its free variables stand for. */
interface Demand {
  readonly formula: Nnf;
  readonly binding: Binding;
}

/**
 * One way to violate a property. Threads 1 to `tracked` are its witnesses.
 * The others are the environment, of whom it asks the same, so that their order does not matter.
 */
export interface Violation {
  readonly tracked: number;
  readonly overall: Nnf;
  /** What it asks of each thread of the environment, which it calls `tracked + 1`. */
  readonly each: Nnf;
}

/** Splits at `||` and at `exists`, whose witness is a thread that is tracked already or else the next. */
function* split(
  open: readonly Demand[],
  closed: readonly Demand[],
  tracked: number,
  threads: number,
): Generator<{ demands: readonly Demand[]; tracked: number }> {
  const [first, ...rest] = open;
  if (!first) return yield { demands: closed, tracked };
  const { formula, binding } = first;
  const parts = nnfParts(formula).map((part) => ({ formula: part, binding }));
  if (formula.kind === "exists") {
    for (const thread of range(Math.min(tracked + 1, threads), 1)) {
      const body = { formula: formula.body, binding: new Map([...binding, [formula.thread, thread]]) };
      yield* split([body, ...rest], closed, Math.max(tracked, thread), threads);
    }
  } else if (formula.kind === "and") yield* split([...parts, ...rest], closed, tracked, threads);
  else if (formula.kind === "or" && hasQuantifier(formula))
    for (const part of parts) yield* split([part, ...rest], closed, tracked, threads);
  else yield* split(rest, [...closed, first], tracked, threads);
}

function violationOf(demands: readonly Demand[], witnesses: number, threads: number): Violation {
  // A demand on pairs of threads tells the environment apart, so then all threads are tracked.
  const tracked = demands.some(({ formula }) => nnfParts(formula).some(hasQuantifier)) ? threads : witnesses;
  const each = demands.flatMap(({ formula, binding }) =>
    formula.kind === "forall" && tracked < threads
      ? [ground(formula.body, 0, new Map([...binding, [formula.thread, tracked + 1]]))]
      : [],
  );
  const overall = demands.map(({ formula, binding }) => ground(formula, tracked, binding));
  return { tracked, overall: nnfJunction("and", overall), each: nnfJunction("and", each) };
}

/** Ways to satisfy a formula, which up to the order of the threads cover all its runs of this many threads. */
export function violationsOf(negation: Nnf, threads: number): Violation[] {
  const violations: Violation[] = [];
  for (const { demands, tracked } of split([{ formula: negation, binding: new Map() }], [], 0, threads)) {
    if (violations.push(violationOf(demands, tracked, threads)) > MOST_VIOLATIONS) {
      return [{ tracked: threads, overall: ground(negation, threads), each: nnfConstant(true) }];
    }
  }
  return violations.filter(({ overall, each }) =>
    [overall, each].every((part) => part.kind !== "constant" || part.value),
  );
}

const UNMONITORED: readonly MonitorMove[] = [{ target: 0, marks: 0n, recurs: true }];

/**
 * The monitors of a violation, by thread index: one at index 0 for the whole run, and one beside each thread of the
 * environment.
 */
export class MonitorProduct {
  readonly tracked: number;
  private readonly overall: Monitor;
  private readonly each: Monitor;
  private readonly known = new Map<number, readonly MonitorMove[]>();

  constructor(
    violation: Violation,
    private readonly steps: number,
    solver: Solver,
  ) {
    const charge = (work: number) => solver.charge(work);
    this.tracked = violation.tracked;
    this.overall = new Monitor(violation.overall, charge);
    this.each = new Monitor(violation.each, charge);
  }

  /** The marks that a violating run collects again and again at this index. */
  marks(threadIndex: number): bigint {
    return threadIndex === 0 ? this.overall.marks : threadIndex > this.tracked ? this.each.marks : 0n;
  }

  /** How the monitor at an index can move when the thread at the index `mover` takes a step. */
  next(threadIndex: number, state: number, mover: number, step: number): readonly MonitorMove[] {
    if (threadIndex > 0 && threadIndex <= this.tracked) return UNMONITORED;
    const thread = mover <= this.tracked ? mover : mover === threadIndex ? this.tracked + 1 : 0;
    const key = ((state * this.steps + step) * (this.tracked + 2) + thread) * 2 + Math.sign(threadIndex);
    return memo(this.known, key, () => (threadIndex === 0 ? this.overall : this.each).next(state, { thread, step }));
  }
}
