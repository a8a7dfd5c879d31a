import { at, groupBy, range, tuples } from "@proofspace/logic";
import type { EmptinessCertificate, Lemma } from "../emptiness.ts";
import { GateTable } from "../gates.ts";
import { type Atom, allOf, anyOf, atom, existsDistinct, forall, type Positive, same } from "../positive.ts";
import { atName, everyThreadIsSomewhere } from "../program-automaton.ts";
import type { Focus } from "./focus.ts";
import type { Layers } from "./layers.ts";
import type { Slice } from "./slice.ts";
import type { Table, View } from "./table.ts";
import type { ViewAbstraction } from "./view-abstraction.ts";
import type { Witnessed } from "./witnesses.ts";

/** All these atoms hold, and so does the rest. */
interface Row {
  readonly atoms: readonly Positive[];
  readonly rest: Positive;
}

/** The disjunction of the rows, with common beginnings factored out. The table of gates then shares common endings. */
function factored(rows: readonly Row[], depth = 0): Positive {
  const groups = groupBy(rows, ({ atoms }) => JSON.stringify(atoms[depth]) ?? "");
  return anyOf(
    [...groups]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, group]) => {
        const next = at(group, 0).atoms[depth];
        return next ? allOf([next, factored(group, depth + 1)]) : anyOf(group.map(({ rest }) => rest));
      }),
  );
}

const orderOf = ({ variables, predicate }: Atom) => `${variables.length} ${variables} ${predicate}`;

/** The formula holds of every thread, as variable `thread`, that is none of the variables before it. */
function ofEveryOther(thread: number, formula: Positive): Positive {
  return forall(thread, anyOf([...range(thread - 1, 1).map((other) => same(thread, other)), formula]));
}

/**
 * Writes tables as an emptiness certificate. A table says what is derived after any word. Its lemma says the opposite,
 * so it describes configurations from which no word is accepted.
 */
export class Lemmas {
  private readonly table = new GateTable();
  private readonly lemmas: Lemma[] = [];
  private readonly locations: readonly number[];

  constructor(
    private readonly abstraction: ViewAbstraction,
    private readonly slice: Slice,
  ) {
    this.locations = range(abstraction.leaving.length);
  }

  private add(threads: number, alternatives: readonly Positive[], uses: readonly number[]): number {
    return this.lemmas.push({ threads, alternatives: alternatives.map((each) => this.table.write(each)), uses }) - 1;
  }

  /** Threads 1, 2 … are at one of these lists of locations, and fit none of its views. */
  private misplaced<T extends readonly number[]>(
    lists: readonly T[],
    viewsAt: (locations: T) => readonly View[],
  ): Positive {
    return factored(
      lists.map((locations) => ({
        atoms: locations.map((location, index) => atom(atName(location), index + 1)),
        rest: allOf(this.slice.misfits(viewsAt(locations))),
      })),
    );
  }

  /** The focus is in a state of control before $, or after it, and fits none of that state's views in these tables. */
  private misfit({ control }: Focus, inStem: boolean, tables: readonly Table[]): Positive {
    const rows = [...control.states.entries()]
      .filter(([, state]) => state.inStem === inStem)
      .map(([key, { atoms }]) => ({
        atoms: atoms.toSorted((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1)),
        rest: allOf(this.slice.misfits(tables.flatMap((table) => table.at(key)))),
      }));
    return factored(rows);
  }

  /** The lemmas on which all others rest. */
  ofEnvironment(): number[] {
    const { singles, pairs } = this.abstraction;
    const ordered = tuples([this.locations, this.locations]).filter((both) => at(both, 0) <= at(both, 1));
    const twice = ordered
      .filter(([a, b]) => a !== b)
      .map((both) => allOf(both.map((location) => atom(atName(location), 1))));
    const lemmas = [this.add(1, [anyOf(twice)], [])];
    if (pairs) {
      const misfit = this.misplaced(ordered, (both) => pairs.at(this.abstraction.keyOf(both)));
      lemmas.push(this.add(0, [existsDistinct([1, 2], [], misfit)], []));
    }
    const misfit = this.misplaced(tuples([this.locations]), (one) => singles.at(this.abstraction.keyOf(one)));
    return [...lemmas, this.add(0, [existsDistinct([1], [], misfit)], lemmas.slice(1))];
  }

  ofWitnessed(invariant: Witnessed, uses: readonly number[]): number {
    const { subjects, table, plain, fact } = invariant;
    const { threads } = this.abstraction.space.facts.fact(fact);
    const lists = subjects.flatMap((subject) => this.locations.map((location) => [...subject, location]));
    const claimed = this.misplaced(subjects, () => []);
    const none = ofEveryOther(
      threads.length + 1,
      this.misplaced(lists, (both) => table.at(this.abstraction.keyOf(both))),
    );
    return this.add(0, [existsDistinct(threads, [], allOf([claimed, ...this.slice.misfits([plain]), none]))], uses);
  }

  /** The lemma of a focus on the tracked threads, and on one more if it is wider than they are. */
  private misfitOf(focus: Focus, tracked: number, inStem: boolean, tables: readonly Table[]): Positive {
    return existsDistinct(
      range(focus.width - tracked, tracked + 1),
      range(tracked, 1),
      this.misfit(focus, inStem, tables),
    );
  }

  ofFocus(focus: Focus, loop: Table, uses: readonly number[]): void {
    this.add(focus.width, [this.misfit(focus, true, [focus.stem]), this.misfit(focus, false, [loop])], uses);
  }

  ofLayers({ wide, tracked, layers, doom }: Layers, used: ReadonlySet<Table>, uses: readonly number[]): void {
    const count = wide.width - 1;
    const stems = [wide, ...(tracked ? [tracked] : [])].map((focus) => this.misfitOf(focus, count, true, [focus.stem]));
    const loops = layers.map(({ focus, table, doomed }) => {
      const tables = doom.tables.slice(0, doomed).filter((each) => used.has(each));
      const noneDoomed = ofEveryOther(wide.width, this.misfit(wide, false, tables));
      return allOf([this.misfitOf(focus, count, false, focus === wide ? [table, ...tables] : [table]), noneDoomed]);
    });
    this.add(count, [...stems, ...loops], uses);
  }

  certificate(): EmptinessCertificate {
    const { program, facts } = this.abstraction.space;
    const context = this.table.write(allOf([this.slice.underived(facts.absurdity), everyThreadIsSomewhere(program)]));
    return { gates: this.table.gates, context, lemmas: this.lemmas };
  }
}
