// The states of a fixed number of threads: each thread's place, and what is known of the enumerated variables. Every
// reachable state is described by one of them, for an unknown value passes every test that some value would.
import {
  all,
  and,
  at,
  demand,
  eq,
  type Formula,
  ge,
  isConstant,
  memo,
  range,
  type Substitution,
  substitute,
  substituteTerm,
  type Term,
  termKey,
  tuples,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  assume,
  CELL,
  cellCondition,
  cellFacts,
  domainOf,
  type Instance,
  liveVariables,
  localName,
  outgoing,
  readsOf,
  splitName,
  type Transition,
} from "@proofspace/program";
import { variablesOfProperty } from "../invisible.ts";
import type { Arc } from "../places.ts";
import type { Setting } from "../setting.ts";
import { knownOf, outcomesOf } from "./values.ts";

/** So that no certificate can exhaust the checker's memory. A state has a character for each value. */
export const MAX_STATES = 1_500_000;
const MAX_VALUES = 0xffff;

/** One enumerated variable, with the values that it has had. Value 0 is the unknown one. */
export interface Slot {
  readonly name: string;
  readonly isArray: boolean;
  readonly values: Term[];
  readonly numbers: Map<string, number>;
}

/** One thread's arc, with what it does to the slots, for each content of those that it reads. */
export interface Action {
  readonly thread: number;
  readonly arc: Arc;
  readonly transition: Transition;
  readonly reads: readonly number[];
  /** The slots that may change. Those past `kept` are dead, and become unknown. */
  readonly writes: readonly number[];
  readonly kept: number;
  readonly results: Map<string, readonly (readonly number[])[]>;
}

export class States {
  readonly slots: readonly Slot[];
  readonly starts: readonly number[];
  /** How many steps have been evaluated, and not only looked up. */
  evaluations = 0;
  private readonly threads: number;
  private readonly codes: string[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly positions: ReadonlyMap<string, number>;
  private readonly domains: ReadonlyMap<string, Formula>;
  private readonly live: readonly ReadonlySet<string>[];
  private readonly actions: readonly (readonly (readonly Action[])[])[];

  constructor(
    private readonly setting: Setting,
    readonly instance: Instance,
    enumerated: readonly string[],
  ) {
    const { graph, indexer, question } = setting;
    const declared = new Map(question.program.variables.map((each) => [each.name, each]));
    const declarationOf = (name: string) => declared.get(splitName(name).base);
    const read = and(...[...indexer.globals, ...variablesOfProperty(question)].map((name) => ge(variable(name), 0)));
    const readings = graph.places.map((_, place) => ({ ...assume(read), source: place, target: place }));
    this.threads = instance.threads;
    this.live = liveVariables(graph.places.length, [...graph.arcs, ...readings]);
    const owned = instance.kinds.map((kind) => new Set(setting.placesOf(kind).flatMap((p) => [...at(this.live, p)])));
    const names = indexer.variables(this.threads).filter((name) => {
      const { base, thread } = splitName(name);
      return !instance.constants.has(name) && (thread === undefined || at(owned, Number(thread) - 1).has(base));
    });
    this.slots = names
      .filter((name) => enumerated.includes(splitName(name).base))
      .map((name) => ({ name, isArray: !!declarationOf(name)?.array, values: [variable(name)], numbers: new Map() }));
    this.positions = new Map(this.slots.map(({ name }, slot) => [name, slot]));
    const boundsOf = (name: string) => domainOf([declarationOf(name) ?? []].flat().map((each) => ({ ...each, name })));
    this.domains = new Map(names.map((name) => [name, boundsOf(name)]));
    demand(graph.places.length <= MAX_VALUES, "there are too many places to enumerate");
    const leaving = outgoing(graph.places.length, graph.arcs);
    this.actions = instance.kinds.map((kind, index) =>
      leaving.map((arcs, place) =>
        setting.kindAt(place) === kind ? arcs.map((arc) => this.action(index + 1, arc)) : [],
      ),
    );
    this.starts = this.initial();
  }

  get size(): number {
    return this.codes.length;
  }

  private isLive(slot: number, thread: number, place: number): boolean {
    const { base, thread: owner } = splitName(at(this.slots, slot).name);
    return owner !== `${thread}` || at(this.live, place).has(base);
  }

  slotsOf(names: Iterable<string>): number[] {
    return [...names].flatMap((name) => this.positions.get(name) ?? []);
  }

  private action(thread: number, arc: Arc): Action {
    const transition = this.instance.transition(arc, thread);
    const reads = this.slotsOf(readsOf(transition));
    const own = this.slotsOf([...at(this.live, arc.source)].map((name) => localName(name, thread)));
    const kept = [...new Set([...reads, ...this.slotsOf(transition.updates.keys())])].filter((slot) =>
      this.isLive(slot, thread, arc.target),
    );
    const dead = own.filter((slot) => !this.isLive(slot, thread, arc.target));
    return { thread, arc, transition, reads, writes: [...kept, ...dead], kept: kept.length, results: new Map() };
  }

  /** The numbers of the values that these slots may be given under a guard. */
  private outcomes(guard: Formula, slots: readonly number[], terms: readonly Term[], when: "always" | "start") {
    const boundsOf = (formula: Formula) =>
      and(
        all([...variablesOf(formula)].flatMap((name) => this.domains.get(name) ?? [])),
        this.instance.formula(cellFacts(this.instance.program, formula, when)),
      );
    const numbered = outcomesOf(guard, terms, boundsOf).map((given) =>
      given.map((term, index) => {
        const { name, isArray, values, numbers } = at(this.slots, at(slots, index));
        const value = knownOf(name, term, isArray);
        demand(values.length < MAX_VALUES, `${name} has too many values to enumerate`);
        return termKey(value) === termKey(variable(name))
          ? 0
          : memo(numbers, termKey(value), () => values.push(value) - 1);
      }),
    );
    this.evaluations += 1 + numbered.length;
    return uniqueBy(numbered, String);
  }

  private stateOf(row: readonly number[]): number {
    const code = String.fromCharCode(...row);
    let state = this.numbers.get(code);
    if (state === undefined) {
      demand(this.codes.length < MAX_STATES, "there are too many states to enumerate");
      state = this.codes.push(code) - 1;
      this.numbers.set(code, state);
    }
    return state;
  }

  /** What an array holds at the start: the one value that its cells may have, if there is only one. */
  private startOf({ name }: Slot): Term {
    const array = this.instance.program.variables.find((each) => each.name === name && each.array);
    const condition = array && this.instance.formula(cellCondition(array, variable(CELL), "start"));
    const [only, ...more] = condition ? outcomesOf(condition, [variable(CELL)], () => all([])).flat() : [];
    return only && isConstant(only) && more.length === 0 ? only : variable(name);
  }

  private initial(): number[] {
    const { setting, instance } = this;
    const entries = instance.kinds.map((kind) =>
      setting.graph.entries.filter((place) => setting.kindAt(place) === kind),
    );
    demand(entries.reduce((size, { length }) => size * length, 1) <= MAX_VALUES, "there are too many initial states");
    const starts = this.slots.map((slot) => this.startOf(slot));
    const known: Substitution = (name) => starts[this.positions.get(name) ?? -1];
    return tuples(entries).flatMap((places) => {
      const named = places.map((place, index) => ({ thread: index + 1, place }));
      const guard = substitute(instance.formula(setting.atStart(named, false)), known);
      const slots = range(starts.length);
      const isLive = (slot: number) => named.every(({ thread, place }) => this.isLive(slot, thread, place));
      const kept = slots.filter(isLive);
      const terms = kept.map((slot) => at(starts, slot));
      return this.outcomes(guard, kept, terms, "start").map((values) =>
        this.stateOf([...places, ...slots.map((slot) => values[kept.indexOf(slot)] ?? 0)]),
      );
    });
  }

  placesAt(state: number): number[] {
    return range(this.threads).map((index) => at(this.codes, state).charCodeAt(index));
  }

  /** A text that is equal for two states exactly if these slots are. */
  contents(state: number, slots: readonly number[]): string {
    const code = at(this.codes, state);
    let key = "";
    for (const slot of slots) key += code[this.threads + slot];
    return key;
  }

  /** Replaces each enumerated variable by what is known of it in a state. */
  valuesAt(state: number): Substitution {
    const code = at(this.codes, state);
    return (name) => {
      const slot = this.positions.get(name);
      const number = slot === undefined ? 0 : code.charCodeAt(this.threads + slot);
      return number === 0 ? undefined : at(at(this.slots, slot ?? 0).values, number);
    };
  }

  /** That the integers among these slots have the values that a state knows. */
  describe(state: number, slots: readonly number[] = range(this.slots.length)): Formula {
    const known = this.valuesAt(state);
    const integers = slots.map((slot) => at(this.slots, slot)).filter(({ isArray }) => !isArray);
    return all(integers.map(({ name }) => eq(variable(name), known(name) ?? variable(name))));
  }

  private evaluate(state: number, { transition, writes, kept }: Action): readonly (readonly number[])[] {
    const known = this.valuesAt(state);
    const slots = writes.slice(0, kept);
    const terms = slots
      .map((slot) => at(this.slots, slot).name)
      .map((name) => substituteTerm(transition.updates.get(name) ?? variable(name), known));
    return this.outcomes(substitute(transition.guard, known), slots, terms, "always");
  }

  /** Visits each step from a state. A state that is new gets the next number. */
  forEachStep(state: number, visit: (action: Action, target: number) => void): void {
    const code = at(this.codes, state);
    const row: number[] = [];
    for (let index = 0; index < code.length; index++) row.push(code.charCodeAt(index));
    for (const [index, actions] of this.actions.entries()) {
      for (const action of at(actions, code.charCodeAt(index))) {
        const results = memo(action.results, this.contents(state, action.reads), () => this.evaluate(state, action));
        for (const values of results) {
          const next = row.slice();
          next[index] = action.arc.target;
          for (const [column, slot] of action.writes.entries()) next[this.threads + slot] = values[column] ?? 0;
          visit(action, this.stateOf(next));
        }
      }
    }
  }
}
