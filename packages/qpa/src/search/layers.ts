import { at } from "@proofspace/logic";
import { Doom } from "./doom.ts";
import type { Allowed, Focus, Place } from "./focus.ts";
import { inPlace } from "./space.ts";
import { Table, type View, type ViewInstance } from "./table.ts";
import type { Witnessed } from "./witnesses.ts";

/** After $, some thread is doomed by the first `doomed` tables, or else the focus fits `table` or one of those. */
export interface Layer {
  readonly focus: Focus;
  readonly table: Table;
  readonly doomed: number;
}

/** Lists of views of the tracked threads. One of them holds at $, unless a thread is doomed there. */
type Known = readonly (readonly ViewInstance[])[];

/**
 * Argues about the loop from one thread more than those tracked. If each thread that takes a step is doomed by it,
 * then the others need not expect that step, which may doom more. The last layer leaves no uncovered end.
 */
export class Layers {
  readonly layers: Layer[] = [];
  readonly doom: Doom;
  /** The invariants by which some thread is doomed at $, with the inferences that show it. */
  readonly splits: { readonly invariant: Witnessed; readonly table: Table }[] = [];
  private allowed: Allowed;

  /** `tracked` is absent if the violation names no thread. Otherwise its threads are at `locations` at $. */
  constructor(
    readonly wide: Focus,
    readonly tracked: Focus | undefined,
    private readonly locations: readonly number[],
    private readonly invariants: () => readonly Witnessed[],
  ) {
    this.allowed = new Set(wide.space.steps.map(({ id }) => id));
    this.doom = new Doom(wide, this.allowed);
  }

  /** Whether the layers cover every word. Invariants with an `exists` are brought in only when nothing else helps. */
  build(): boolean {
    for (let splitting = false; ; ) {
      const known = splitting ? this.split([], this.invariants()) : [[]];
      if (this.tracked && (splitting || this.layers.length > 0)) {
        const table = this.tracked.loop(this.allowed, known);
        if (this.tracked.uncovered(table).length === 0) return this.push(this.tracked, table);
      }
      const { table, allowed } = this.peel(known);
      if (!this.tracked && this.wide.uncovered(table).length === 0) return this.push(this.wide, table);
      if (allowed.size < this.allowed.size) {
        this.push(this.wide, table);
        this.allowed = allowed;
        this.doom.restrict(allowed);
      } else if (splitting) return false;
      else splitting = true;
    }
  }

  private push(focus: Focus, table: Table): true {
    this.layers.push({ focus, table, doomed: this.doom.tables.length });
    return true;
  }

  /** The views after $ while no thread is doomed, and the steps that a thread can take there and not be. */
  private peel(known: Known): { table: Table; allowed: Allowed } {
    const { wide } = this;
    const [table, allowed] = [wide.newTable(), new Set<number>()];
    const enter: Place = ({ target }, facts) => table.add(target, facts);
    const place: Place = (edge, facts) => {
      if (edge.mover !== wide.width || allowed.has(edge.command)) return enter(edge, facts);
      const doomed = this.doom.find(edge.target, facts);
      if (!doomed) allowed.add(edge.command);
      return doomed ?? enter(edge, facts);
    };
    for (const view of wide.stem.current()) for (const also of known) wide.turn(table, view, also, enter);
    // Each view is expanded by the steps that have become allowed since its last turn.
    const expected = new Map<View, Allowed>();
    for (let size = -1; size < allowed.size; ) {
      size = allowed.size;
      for (const view of table.current()) {
        const [before, now] = [expected.get(view), new Set(allowed)];
        expected.set(view, now);
        wide.expand(view, (edge) => wide.allows(now)(edge) && !(before && wide.allows(before)(edge)), place);
      }
    }
    return { table, allowed };
  }

  /** Where an invariant's witness would be doomed at $, its fact holds there, or its witness is a tracked thread. */
  private split(known: readonly ViewInstance[], invariants: readonly Witnessed[]): Known {
    const invariant = invariants.find((each) => this.dooms(each, known));
    if (!invariant) return [known];
    const tracked = this.locations.flatMap((location, index) =>
      invariant.table.at(location).map((view) => ({ view, threads: [index + 1] })),
    );
    const rest = invariants.filter((other) => other !== invariant);
    return [...this.split([...known, inPlace(invariant.plain, 0)], rest), ...tracked.map((one) => [...known, one])];
  }

  private dooms(invariant: Witnessed, known: readonly ViewInstance[]): boolean {
    const { wide } = this;
    const table = new Table();
    const place: Place = ({ target }, facts) => this.doom.find(target, facts) ?? table.add(target, facts);
    for (const view of wide.stem.current()) {
      for (const witness of invariant.table.at(at(wide.stateOf(view).locations, wide.width - 1))) {
        wide.turn(table, view, [...known, { view: witness, threads: [wide.width] }], place);
        if (table.history.length > 0) return false;
      }
    }
    this.splits.push({ invariant, table });
    return true;
  }
}
