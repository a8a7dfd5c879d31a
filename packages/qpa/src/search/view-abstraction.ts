import { at, memo, range, tuples } from "@proofspace/logic";
import { outgoing, type Step } from "@proofspace/program";
import type { Bits } from "./bits.ts";
import { inPlace, type Space } from "./space.ts";
import { Table, type View, type ViewInstance } from "./table.ts";

/** How much the search for a certificate keeps apart. */
export interface Precision {
  /** Whether it relates two threads of the environment, or knows each only alone. */
  readonly pairs: boolean;
  /** The most views of two or more threads in one state of control. */
  readonly views: number;
}

/**
 * What the proof space derives after any trace about each thread, and if asked about each two, by their locations.
 * The views are closed under the steps of one further thread, so they hold for every thread count.
 */
export class ViewAbstraction {
  readonly singles = new Table();
  /** With the lower location first. */
  readonly pairs: Table | undefined;
  readonly leaving: readonly (readonly Step[])[];
  /** How many views there were when each view last had its turn, and when it was added. */
  private readonly tried = new Map<View, number>();
  private readonly ages = new Map<View, number>();

  constructor(
    readonly space: Space,
    readonly precision: Precision,
  ) {
    const { entry, locations } = space.program;
    this.leaving = outgoing(locations.length, space.steps);
    if (precision.pairs) {
      this.pairs = new Table(precision.views);
      this.saturate(this.pairs, [entry, entry]);
    }
    this.saturate(this.singles, [entry]);
  }

  /** The key of the views of threads at these locations. That of one thread is its location. */
  keyOf(locations: readonly number[]): number {
    return locations.reduce((key, location) => key * this.leaving.length + location, 0);
  }

  locationsOf({ key }: View, width: number): number[] {
    const count = this.leaving.length;
    return width === 1 ? [key] : [Math.floor(key / count), key % count];
  }

  /** The views of two threads at these locations. */
  private pairsAt(
    locations: readonly [number, number],
    threads: readonly [number, number],
    pairs: Table,
  ): ViewInstance[] {
    const [first, second] = locations;
    if (first <= second) return pairs.at(this.keyOf([first, second])).map((view) => ({ view, threads }));
    return pairs.at(this.keyOf([second, first])).map((view) => ({ view, threads: threads.toReversed() }));
  }

  /** What may be known of one more thread, at `location`, beside threads 1, 2 … at `locations`. One list holds. */
  newcomer(locations: readonly number[], location: number): ViewInstance[][] {
    const { pairs } = this;
    const thread = locations.length + 1;
    if (!pairs || thread === 1) return this.singles.at(location).map((view) => [{ view, threads: [thread] }]);
    return tuples(locations.map((other, index) => this.pairsAt([other, location], [index + 1, thread], pairs)));
  }

  private saturate(table: Table, start: readonly number[]): void {
    this.add(table, start, this.space.facts.initial(start.length));
    for (let size = 0; size < table.history.length; ) {
      size = table.history.length;
      for (const view of table.current()) this.expand(view, this.locationsOf(view, start.length));
    }
  }

  private add(table: Table, locations: readonly number[], facts: Bits): View {
    const view = table.add(this.keyOf(locations), facts);
    memo(this.ages, view, () => this.ages.size);
    return view;
  }

  /** Makes those moves from a view that involve some view which is new since its last turn. */
  private expand(view: View, locations: readonly number[]): void {
    const since = this.tried.get(view);
    this.tried.set(view, this.ages.size);
    for (const step of this.space.interference) {
      for (const others of this.newcomer(locations, step.source)) {
        this.space.solver.charge(1);
        const fresh = others.some((other) => (this.ages.get(other.view) as number) >= (since ?? 0));
        if (fresh && !view.weaker) this.infer(view, others, step, locations.length + 1, locations);
      }
    }
    if (since !== undefined || view.weaker) return;
    for (const [index, location] of locations.entries()) {
      for (const step of at(this.leaving, location))
        this.infer(view, [], step, index + 1, locations.with(index, step.target));
    }
  }

  /** Two threads that end at one location give a view in each order. */
  private infer(view: View, others: readonly ViewInstance[], step: Step, mover: number, then: readonly number[]): void {
    const move = { command: step.id, mover, width: Math.max(then.length, mover) };
    const forwards = range(then.length, 1);
    for (const threads of then.length === 1 ? [forwards] : [forwards, forwards.toReversed()]) {
      const locations = threads.map((thread) => at(then, thread - 1));
      if (at(locations, 0) > at(locations, locations.length - 1)) continue;
      const sources = [inPlace(view, then.length), ...others];
      this.space.infer(view.table, sources, move, threads, (facts) => this.add(view.table, locations, facts));
    }
  }
}
