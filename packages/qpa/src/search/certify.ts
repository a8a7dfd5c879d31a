import { range, type Solver, uniqueBy } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import type { Qpa } from "../automaton.ts";
import type { Basis } from "../basis.ts";
import { type Case, type Claim, casesOf } from "../cases.ts";
import { violationAutomaton } from "../difference.ts";
import type { EmptinessCertificate } from "../emptiness.ts";
import { allOf } from "../positive.ts";
import { Control } from "./control.ts";
import { Focus } from "./focus.ts";
import { Layers } from "./layers.ts";
import { Lemmas } from "./lemmas.ts";
import { Slice, tablesBehind } from "./slice.ts";
import { Space } from "./space.ts";
import type { Table } from "./table.ts";
import { type Precision, ViewAbstraction } from "./view-abstraction.ts";
import { Witnesses } from "./witnesses.ts";

/** The part of the proof space that a proof needs, and the certificate that its difference automaton is empty. */
export interface Inclusion {
  readonly basis: Basis;
  readonly emptiness: EmptinessCertificate;
}

/** Covers the ways to violate the property, one case at a time, and then writes down the proof. */
class Argument {
  private readonly witnesses: Witnesses;
  /** The tracked threads alone, against an environment that may do anything. */
  private readonly direct: { readonly focus: Focus; readonly loop: Table }[] = [];
  private readonly layered: Layers[] = [];

  constructor(
    private readonly automaton: Qpa,
    private readonly abstraction: ViewAbstraction,
  ) {
    this.witnesses = new Witnesses(abstraction);
  }

  private focus(claims: readonly Claim[], width: number): Focus {
    return new Focus(
      this.abstraction,
      new Control(this.automaton, claims, width, "partial", this.abstraction.space.solver),
    );
  }

  covers({ named, claims }: Case): boolean {
    if (named === 0) return this.coversInLayers(claims, undefined, []);
    const focus = this.focus(claims, named);
    const loop = focus.loop(new Set(this.abstraction.space.steps.map(({ id }) => id)), [[]]);
    this.direct.push({ focus, loop });
    return uniqueBy(focus.uncovered(loop), ({ key }) => key).every((view) => {
      const { atoms, locations } = focus.stateOf(view);
      const ending = [{ formula: allOf(atoms), assignment: range(named + 1) }];
      return this.coversInLayers([...ending, ...claims], this.focus(ending, named), locations);
    });
  }

  private coversInLayers(claims: readonly Claim[], tracked: Focus | undefined, locations: readonly number[]): boolean {
    const wide = this.focus(claims, locations.length + 1);
    const layers = new Layers(wide, tracked, locations, () => this.witnesses.ofGlobals());
    this.layered.push(layers);
    return wide.uncovered(wide.stem).length === 0 && layers.build();
  }

  private tables(): Set<Table> {
    const { singles, pairs } = this.abstraction;
    const tables = tablesBehind([
      singles,
      ...(pairs ? [pairs] : []),
      ...this.direct.flatMap(({ focus, loop }) => [focus.stem, loop]),
      ...this.layered.flatMap(({ wide, tracked, layers, splits }) => [
        wide.stem,
        ...(tracked ? [tracked.stem] : []),
        ...layers.map(({ table }) => table),
        ...splits.flatMap(({ table, invariant }) => [table, invariant.table]),
      ]),
    ]);
    // A witness may hand over by an invariant of which it mentions only the plain view.
    const helpers = [...this.witnesses.known.values()].filter(({ plain }) => tables.has(plain.table));
    return tablesBehind([...tables, ...helpers.map(({ table }) => table)]);
  }

  private slice(tables: ReadonlySet<Table>): Slice {
    const slice = new Slice(this.abstraction.space, tables);
    const coverEnds = (focus: Focus, table: Table) => {
      for (const view of table.current()) if (focus.stateOf(view).last) slice.cover(view, focus.width);
    };
    for (const { focus, loop } of this.direct) coverEnds(focus, loop);
    for (const { wide, doom, layers } of this.layered) {
      for (const table of doom.tables) if (tables.has(table)) coverEnds(wide, table);
      for (const { focus, table } of layers.slice(-1)) coverEnds(focus, table);
    }
    for (const { table, plain } of this.witnesses.known.values()) if (tables.has(table)) slice.need(plain, plain.facts);
    slice.propagate();
    return slice;
  }

  inclusion(): Inclusion {
    const tables = this.tables();
    const slice = this.slice(tables);
    const lemmas = new Lemmas(this.abstraction, slice);
    const environment = lemmas.ofEnvironment();
    const invariants = [...this.witnesses.known.values()].filter(({ table }) => tables.has(table));
    const ofThreads = invariants
      .filter(({ hasSubject }) => hasSubject)
      .map((each) => lemmas.ofWitnessed(each, environment));
    const ofGlobals = invariants
      .filter(({ hasSubject }) => !hasSubject)
      .map((each) => lemmas.ofWitnessed(each, [...environment, ...ofThreads]));
    for (const { focus, loop } of this.direct) lemmas.ofFocus(focus, loop, environment);
    for (const layers of this.layered) lemmas.ofLayers(layers, tables, [...environment, ...ofGlobals]);
    return { emptiness: lemmas.certificate(), basis: slice.basis() };
  }
}

/** Looks for a proof that the basis covers every violation, for every thread count. It may miss one. */
export function findInclusion(
  question: Question,
  basis: Basis,
  precision: Precision,
  solver: Solver,
): Inclusion | undefined {
  const automaton = violationAutomaton(question);
  const argument = new Argument(automaton, new ViewAbstraction(new Space(question, basis, solver), precision));
  for (const each of casesOf({ named: 0, claims: [{ formula: automaton.start, assignment: [] }] })) {
    if (!argument.covers(each)) return undefined;
  }
  return argument.inclusion();
}
