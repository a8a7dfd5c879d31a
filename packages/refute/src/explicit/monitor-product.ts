import { at, memo, range, type Solver } from "@proofspace/logic";
import { type Instance, Monitor, type MonitorMove } from "@proofspace/program";
import type { Part } from "./machine.ts";
import { Observer } from "./observer.ts";
import type { Violation } from "./violations.ts";

const UNMONITORED: readonly MonitorMove[] = [{ target: 0, marks: 0n, recurs: true }];
const NO_TRUTHS: readonly boolean[] = [];

/**
 * The monitors of a violation, by thread index: one at index 0 for the whole run, and one beside each thread of the
 * environment.
 */
export class MonitorProduct {
  readonly observer: Observer;
  /** By index: whether its thread may trade places with the one before it. */
  readonly followsAlike: readonly boolean[];
  readonly monitors: readonly (Monitor | undefined)[];
  private readonly known = new Map<number, readonly MonitorMove[]>();

  constructor(
    { tracked, overall, each }: Violation,
    private readonly instance: Instance,
    symmetric: boolean,
    solver: Solver,
  ) {
    const charge = (work: number) => solver.charge(work);
    const ofKinds = each.map((formula) => new Monitor(formula, charge));
    const ofThreads = instance.kinds.map((kind, index) =>
      tracked.includes(index + 1) ? undefined : at(ofKinds, kind),
    );
    this.monitors = [new Monitor(overall, charge), ...ofThreads];
    this.followsAlike = range(instance.threads + 1).map(
      (index) => symmetric && this.monitors[index] !== undefined && this.monitors[index] === this.monitors[index - 1],
    );
    this.observer = new Observer(instance);
  }

  /** The marks that a violating run collects again and again at this index. */
  marks(threadIndex: number): bigint {
    return this.monitors[threadIndex]?.marks ?? 0n;
  }

  /** By index, the values in a state of the atoms that its monitor reads. */
  truths(parts: readonly Part[]): (readonly boolean[])[] {
    return this.monitors.map((monitor, threadIndex) =>
      monitor?.conditions.length
        ? monitor.conditions.map((each) => this.observer.holds(each, threadIndex, parts))
        : NO_TRUTHS,
    );
  }

  /** How the monitor at an index can move when the thread at the index `mover` takes a step. */
  next(
    threadIndex: number,
    state: number,
    mover: number,
    step: number,
    truths: readonly boolean[],
  ): readonly MonitorMove[] {
    const monitor = this.monitors[threadIndex];
    if (!monitor) return UNMONITORED;
    const { threads, program } = this.instance;
    const thread = !this.monitors[mover] ? mover : mover === threadIndex ? threads + 1 : 0;
    if (truths.length > 0) return monitor.next(state, { thread, step }, truths);
    const key = ((state * program.steps.length + step) * (threads + 2) + thread) * (threads + 1) + threadIndex;
    return memo(this.known, key, () => monitor.next(state, { thread, step }));
  }
}
