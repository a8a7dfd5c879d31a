import { counterName, type Invariant, type Named, type Setting } from "@proofspace/certificate";
import { and, at, FALSE, type Formula, ge, memo, range, type Solver, variable } from "@proofspace/logic";
import { countFacts, localName } from "@proofspace/program";
import { WORK_PER_SITE } from "../budgets.ts";
import { type Conjecture, newFacts } from "./conjectures.ts";
import { gatherPairs, gatherSingles } from "./gather.ts";
import { Known } from "./known.ts";
import type { Names } from "./names.ts";
import { ofSecond, type Shapes } from "./shapes.ts";

/** A state as far as some named threads show it. */
export interface PartialState {
  readonly named: readonly Named[];
  readonly value: (name: string) => bigint;
  readonly arrivals: readonly number[];
}

/** The conjectures for no thread, for one at each place, and for two at each pair. A site never seen is `false`. */
export class Sites {
  private readonly sites = new Map<string, readonly Conjecture[]>();
  private readonly seen = new Set<string>();

  constructor(
    private readonly setting: Setting,
    private readonly names: Names,
    private readonly shapes: Shapes,
    private readonly solver: Solver,
  ) {}

  /** Weakens the conjectures until they hold of the partial state. False if it shows nothing new. */
  admit({ named, value, arrivals }: PartialState): boolean {
    const before = this.seen.size;
    const { names } = this;
    const { sums, pairsReadGlobals } = this.shapes;
    const values = new Map([...names.globals, ...sums].map((name) => [name, value(name)]));
    const globals = names.globals.map(value).join();
    const shown = named.map(({ thread, place }) => ({
      place,
      locals: at(names.localsAt, place).map((name) => value(localName(name, thread))),
    }));
    const visit = (threads: typeof shown, shared: string, make: () => Conjecture[]) => {
      const site = threads.map(({ place }) => place).join();
      const key = `${site} ${shared} ${threads.map(({ locals }) => locals)}`;
      if (this.seen.has(key)) return;
      this.seen.add(key);
      for (const [index, { place, locals }] of threads.entries()) {
        for (const [column, name] of at(names.localsAt, place).entries())
          values.set(localName(name, index + 1), at(locals, column));
      }
      for (const conjecture of memo(this.sites, site, make)) conjecture.admit({ values, arrivals });
    };
    const counted = `${globals} ${sums.map(value)}`;
    visit([], counted, () => this.shapes.ofGlobals());
    for (const one of shown) {
      visit([one], counted, () => this.shapes.ofOne(one.place));
      for (const other of shown) {
        if (other !== one && one.place <= other.place)
          visit([one, other], pairsReadGlobals ? globals : "", () => this.shapes.ofTwo(one.place, other.place));
      }
    }
    return this.seen.size > before;
  }

  private factsAt(places: readonly number[], known: () => Known): Formula[] {
    const conjectures = this.sites.get(places.join());
    if (!conjectures?.length) return conjectures ? [] : [FALSE];
    this.solver.charge(WORK_PER_SITE);
    return newFacts(conjectures, known());
  }

  /** The strongest invariants that the conjectures give, with each fact stated once for all its places. */
  invariants(): Invariant[] {
    const { graph } = this.setting;
    const everywhere = new Known();
    everywhere.learn(and(this.setting.typed(1), countFacts(this.setting.question.program)));
    for (const counter of this.setting.counters) everywhere.learn(ge(variable(counter), 0));
    const places = range(graph.places.length);
    const ofGlobals = this.factsAt([], () => everywhere).map((fact) => ({ at: [], fact }));
    const standing = (place: number) =>
      and(this.setting.standing({ thread: 1, place }), ge(variable(counterName(place)), 1));
    const singles = places.map((place) => this.factsAt([place], () => everywhere.with(standing(place))));
    const ofOne = singles.flatMap((facts, place) => facts.map((fact) => ({ places: [place], fact })));
    const knownOf = places.map((place) => and(standing(place), ...at(singles, place)));
    const knownOfSecond = knownOf.map(ofSecond);
    const reached = places.filter((place) => this.sites.has(`${place}`));
    const ofTwo = reached.flatMap((first) => {
      const withFirst = everywhere.with(at(knownOf, first));
      return reached
        .filter((second) => second >= first && this.setting.fits([first, second]))
        .flatMap((second) =>
          this.factsAt([first, second], () => withFirst.with(at(knownOfSecond, second))).map((fact) => ({
            places: [first, second],
            fact,
          })),
        );
    });
    return [...ofGlobals, ...gatherSingles(ofOne), ...gatherPairs(ofTwo)];
  }
}
