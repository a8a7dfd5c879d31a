// From some time on, each thread takes only the arcs that it takes infinitely often, and they are strongly connected.
// A fate says what those arcs may be. Every thread of every run of a goal has one of the fates in a list.
import { at, demand, type Formula, formulaKey, isTrue, memo, range, some, TRUE, uniqueBy } from "@proofspace/logic";
import { cycles } from "@proofspace/program";
import type { Edge, Goal } from "../pruning/goal.ts";
import { ENVIRONMENT } from "../pruning/preparation.ts";
import type { Setting } from "../pruning/setting.ts";

export interface Fate {
  /** The thread ends up taking only these arcs. With none, it stops. */
  readonly arcs: readonly number[];
  readonly places: readonly number[];
  /** Sets of its arcs. It takes an arc of each infinitely often. Rounds count those of the last. */
  readonly owes: readonly (readonly number[])[];
}

/** For each tracked thread and, at `ENVIRONMENT`, for any other: some arcs, each with the state in which it is taken. */
export type Moves = readonly ReadonlyMap<number, Formula>[];

/** What some components of a goal say of the end of their runs. */
export class Ending {
  readonly moves: Moves;
  /** Some thread makes a move of each infinitely often. The first has all moves, for the run is infinite. */
  readonly marks: readonly Moves[];
  /** `ENVIRONMENT`, and then the tracked threads. */
  readonly roles: readonly number[];

  constructor(
    readonly setting: Setting,
    readonly goal: Goal,
    readonly edges: readonly Edge[],
  ) {
    demand(goal.environment !== undefined, "fates need an environment");
    demand(
      edges.every(({ moves }) => moves.length === 1),
      "fates need edges of one move",
    );
    this.roles = range(goal.tracked + 1);
    this.moves = this.movesOf(edges);
    const bits = range(goal.marks.toString(2).length).map((bit) => goal.marks & (1n << BigInt(bit)));
    const marked = bits.filter((bit) => bit !== 0n).map((bit) => edges.filter(({ marks }) => (marks & bit) !== 0n));
    this.marks = [this.moves, ...marked.map((each) => this.movesOf(each))];
  }

  private movesOf(edges: readonly Edge[]): Moves {
    const conditions = this.roles.map(() => new Map<number, Set<Formula>>());
    for (const { moves, condition = TRUE } of edges) {
      const { thread, arc } = at(moves, 0);
      memo(at(conditions, thread), arc, () => new Set()).add(condition);
    }
    const either = (cases: Formula[]) => (cases.some(isTrue) ? TRUE : some(uniqueBy(cases, formulaKey)));
    return conditions.map((arcs) => new Map([...arcs].map(([arc, cases]) => [arc, either([...cases])])));
  }

  private readonly places = new Map<number, ReadonlySet<number>>();

  /** Where a thread in this role may stand. */
  placesOf(role: number): ReadonlySet<number> {
    const placeOf = ({ source }: Edge) => at(at(this.goal.nodes, source).places, role - 1);
    const everywhere = () => range(this.setting.graph.places.length);
    return memo(this.places, role, () => new Set(role === ENVIRONMENT ? everywhere() : this.edges.map(placeOf)));
  }

  /** Sets of arcs, of each of which a thread in this role, and of this kind, takes one infinitely often. */
  private owedBy(role: number, kind: number): number[][] {
    if (role !== ENVIRONMENT) {
      const own = this.marks.filter((mark) => mark.every((arcs, other) => other === role || arcs.size === 0));
      return own.map((mark) => [...at(mark, role).keys()]);
    }
    const owed = (this.goal.environment?.recurring ?? []).filter((each) => each.kind === kind);
    return owed.map(({ steps }) =>
      this.setting.graph.arcs.filter(({ step }) => steps.includes(step)).map(({ id }) => id),
    );
  }

  kindOf({ places }: Fate): number {
    return at(this.setting.graph.places, at(places, 0)).kind;
  }

  /** False only if no thread in this role can have the fate. */
  admits(role: number, fate: Fate): boolean {
    const taken = fate.arcs.filter((arc) => at(this.moves, role).has(arc));
    const owed = [...fate.owes, ...this.owedBy(role, this.kindOf(fate))];
    const isPaid = owed.every((arcs) => taken.some((arc) => arcs.includes(arc)));
    return isPaid && fate.places.some((place) => this.placesOf(role).has(place));
  }

  private possible(fates: readonly Fate[]): Fate[] {
    return fates.filter((fate) => this.roles.some((role) => this.admits(role, fate)));
  }

  /** The fates of a thread that ends up taking only these arcs, and owes those. */
  within(arcs: readonly number[], owes: Fate["owes"]): Fate[] {
    const { graph } = this.setting;
    const components = cycles(
      graph.places.length,
      arcs.map((arc) => at(graph.arcs, arc)),
    );
    return this.possible(
      components.map((component) => {
        const own = component.map(({ id }) => id);
        const places = [...new Set(component.map(({ source }) => source))].sort((a, b) => a - b);
        return { arcs: own, places, owes: owes.map((owed) => own.filter((arc) => owed.includes(arc))) };
      }),
    );
  }

  /** A thread stops, or it ends in one component. */
  get fates(): Fate[] {
    const { places, arcs } = this.setting.graph;
    const taken = range(arcs.length).filter((arc) => this.moves.some((moves) => moves.has(arc)));
    const kinds = [...new Set(places.map(({ kind }) => kind))];
    const stopped = kinds.map((kind) => ({
      arcs: [],
      places: range(places.length).filter((place) => at(places, place).kind === kind),
      owes: [],
    }));
    return [...this.within(taken, [taken]), ...this.possible(stopped)];
  }

  /** What is left of a fate if the thread takes these arcs only finitely often. */
  without(fate: Fate, arcs: readonly number[]): Fate[] {
    demand(fate.arcs.length > 0, "a thread that has stopped takes no arc");
    return this.within(
      fate.arcs.filter((arc) => !arcs.includes(arc)),
      fate.owes,
    );
  }

  /** One of the arcs recurs, or none does. */
  split(fate: Fate, arcs: readonly number[]): Fate[] {
    const owed = fate.arcs.filter((arc) => arcs.includes(arc));
    return [...this.possible([{ ...fate, owes: [...fate.owes, owed] }]), ...this.without(fate, arcs)];
  }

  /** Whether no run has only these fates: a tracked thread has none, or a kind has none, or nobody collects a mark. */
  isImpossible(fates: readonly Fate[]): boolean {
    const of = (role: number) => fates.filter((fate) => this.admits(role, fate));
    const collects = (mark: Moves) =>
      this.roles.some((role) => of(role).some(({ arcs }) => arcs.some((arc) => at(mark, role).has(arc))));
    return (
      this.roles.some((role) => role !== ENVIRONMENT && of(role).length === 0) ||
      this.setting.graph.places.some(({ kind }) => !fates.some((fate) => this.kindOf(fate) === kind)) ||
      !this.marks.every(collects)
    );
  }

  /** Whether a thread with this fate ends up changing nothing. */
  isStill({ arcs }: Fate): boolean {
    return arcs
      .map((arc) => at(this.setting.graph.arcs, arc))
      .every(({ source, target, updates }) => source === target && updates.size === 0);
  }
}
