import { at, range } from "@proofspace/logic";
import { DOLLAR } from "../program-automaton.ts";
import type { Bits } from "./bits.ts";
import type { Control, Edge, State } from "./control.ts";
import { inPlace, type Space } from "./space.ts";
import { Table, type View, type ViewInstance } from "./table.ts";
import type { ViewAbstraction } from "./view-abstraction.ts";

/** The steps that the threads out of view may take after $. */
export type Allowed = ReadonlySet<number>;

/** The view in which an edge ends, given the facts that it derives. */
export type Place = (edge: Edge, facts: Bits) => View;

/**
 * A few threads, followed through the whole word, while the environment interferes. Views are keyed by state of
 * `control`.
 */
export class Focus {
  readonly space: Space;
  readonly width: number;
  /** The views before $. */
  readonly stem: Table;

  constructor(
    private readonly abstraction: ViewAbstraction,
    readonly control: Control,
  ) {
    this.space = abstraction.space;
    this.width = control.width;
    this.stem = this.newTable();
    const initial = this.space.facts.initial(this.width);
    for (const [key, { first }] of control.states.entries()) if (first) this.stem.add(key, initial);
    const place: Place = ({ target }, facts) => this.stem.add(target, facts);
    for (const view of this.stem.current()) this.expand(view, ({ command }) => command !== DOLLAR, place);
  }

  newTable(): Table {
    return new Table(this.width > 1 ? this.abstraction.precision.views : undefined);
  }

  stateOf({ key }: View): State {
    return at(this.control.states, key);
  }

  /** The word may end here, and no ranking formula is derived. */
  isUncovered(key: number, facts: Bits): boolean {
    return at(this.control.states, key).last && !this.space.facts.cover(facts, this.width);
  }

  allows(allowed: Allowed): (edge: Edge) => boolean {
    return ({ command, mover }) => mover <= this.width || allowed.has(command);
  }

  /** Follows those edges from a view that `follows` picks, and records the inferences in its table. */
  expand(view: View, follows: (edge: Edge) => boolean, place: Place): void {
    const { space, width } = this;
    const { edges, locations } = this.stateOf(view);
    for (const edge of edges.filter(follows)) {
      const { command, mover, target } = edge;
      const outside = mover > width;
      if (outside && target === view.key && !space.writesGlobals(command)) continue;
      const movers = outside ? this.abstraction.newcomer(locations, at(space.program.steps, command).source) : [[]];
      for (const others of movers) {
        if (view.weaker) return;
        const move = { command, mover, width: Math.max(width, mover) };
        space.infer(view.table, [inPlace(view, width), ...others], move, range(width, 1), (facts) =>
          place(edge, facts),
        );
      }
    }
  }

  /** Reads $ after a view of the stem, of which `also` is known too, and records the inferences in `table`. */
  turn(table: Table, view: View, also: readonly ViewInstance[], place: Place): void {
    const { space, width } = this;
    for (const edge of this.stateOf(view).edges.filter(({ command }) => command === DOLLAR)) {
      const move = { command: DOLLAR, mover: 1, width };
      space.infer(table, [inPlace(view, width), ...also], move, range(width, 1), (facts) => place(edge, facts));
    }
  }

  /** The views after $, when at $ one of the lists of `known` holds. */
  loop(allowed: Allowed, known: readonly (readonly ViewInstance[])[]): Table {
    const table = this.newTable();
    const place: Place = ({ target }, facts) => table.add(target, facts);
    for (const view of this.stem.current()) for (const also of known) this.turn(table, view, also, place);
    for (const view of table.current()) this.expand(view, this.allows(allowed), place);
    return table;
  }

  uncovered(table: Table): View[] {
    return [...table.current()].filter(({ key, facts }) => this.isUncovered(key, facts));
  }
}
