import { type Bits, includes, membersOf } from "./bits.ts";
import type { Move } from "./post.ts";

/** Facts that the proof space may derive about a few threads, with their control in some state. */
export interface View {
  readonly table: Table;
  /** The state of control. What the number means is up to the table's owner. */
  readonly key: number;
  readonly facts: Bits;
  /** A later view with fewer facts, which stands for this one too. */
  weaker?: View;
}

/** A view, with the threads that it is said of. */
export interface ViewInstance {
  readonly view: View;
  readonly threads: readonly number[];
}

/** Where all the sources hold, the move leads to the target. With no target, it leads to `false`. */
export interface Inference {
  readonly sources: readonly ViewInstance[];
  readonly move: Move;
  readonly target?: ViewInstance;
}

/** What the facts have in common with the view that is most like them. */
function merged(facts: Bits, views: readonly View[]): Bits {
  const options = views.map((view) => ({ common: view.facts & facts, lost: membersOf(view.facts ^ facts).length }));
  return options.reduce((best, option) => (option.lost < best.lost ? option : best)).common;
}

/**
 * For each state of control, the views of which one holds: the weakest only, for the proof space is monotone.
 * It records why, so that a proof can keep just the facts and triples that it needs.
 */
export class Table {
  readonly inferences: Inference[] = [];
  /** Every view that was ever added, in order. A loop over it also meets those that it adds. */
  readonly history: View[] = [];
  private readonly views = new Map<number, View[]>();

  /** Beyond `capacity` views of one state, a new one is merged with the one that is most like it. */
  constructor(private readonly capacity = Number.POSITIVE_INFINITY) {}

  at(key: number): readonly View[] {
    return this.views.get(key) ?? [];
  }

  /** The views that no later one has replaced. */
  *current(): Generator<View> {
    for (const view of this.history) if (!view.weaker) yield view;
  }

  find(key: number, facts: Bits): View | undefined {
    return this.at(key).find((view) => includes(facts, view.facts));
  }

  /** A view that the facts imply, which is new if there was none. */
  add(key: number, facts: Bits): View {
    const known = this.find(key, facts);
    if (known) return known;
    const others = this.at(key);
    const full = others.length >= this.capacity && !others.some((other) => includes(other.facts, facts));
    const view: View = { table: this, key, facts: full ? merged(facts, others) : facts };
    for (const other of others) if (includes(other.facts, view.facts)) other.weaker = view;
    this.views.set(key, [...others.filter((other) => !other.weaker), view]);
    this.history.push(view);
    return view;
  }
}
