import { type Arc, counterName, type Setting, tallyName } from "@proofspace/certificate";
import {
  and,
  at,
  eq,
  evaluate,
  evaluateTerm,
  Random,
  range,
  type Solver,
  type Valuation,
  variable,
} from "@proofspace/logic";
import { execute, Instance, localName, outgoing, type Transition } from "@proofspace/program";
import {
  LINGERING,
  MOST_SAMPLED_THREADS,
  SEQUEL_LAPS,
  STEPS_PER_THREAD,
  THREAD_COUNTS,
  TRIES_PER_CHOICE,
} from "../budgets.ts";
import type { PartialState } from "./sites.ts";

/** A state of some threads, numbered from 1. */
export interface Sample {
  readonly values: Valuation;
  /** The values with which its run began. */
  readonly start: Valuation;
  readonly places: readonly number[];
  /** How many more threads stand at each place. */
  readonly unnamed?: readonly bigint[];
  /** Where the thread that moved last has arrived; at the start, the entry places. */
  readonly arrivals: readonly number[];
}

/** A sample with its counters and tallies. */
export function partialStateOf(
  { indexer, tallies }: Setting,
  { values, places, unnamed, arrivals }: Sample,
): PartialState {
  const sums = new Map(unnamed?.map((count, place) => [counterName(place), count]));
  const gather = (name: string, share: bigint) => sums.set(name, (sums.get(name) ?? 0n) + share);
  const named = places.map((place, index) => ({ thread: index + 1, place }));
  for (const { thread, place } of named) {
    gather(counterName(place), 1n);
    for (const [index, tally] of tallies.entries()) {
      if (tally.place !== place || !evaluate(indexer.formula(tally.when, thread), values)) continue;
      gather(tallyName(index), evaluateTerm(indexer.term(tally.weight, thread), values));
    }
  }
  return { named, arrivals, value: (name) => values.get(name) ?? sums.get(name) ?? 0n };
}

/** Random runs of the thread graph. They are only evidence for guessing: every guess is proved afterwards. */
export class Simulator {
  private readonly random = new Random();
  private readonly arcsFrom: readonly (readonly Arc[])[];
  private readonly transitions: Transition[][] = [];

  constructor(
    private readonly setting: Setting,
    private readonly solver: Solver,
  ) {
    this.arcsFrom = outgoing(setting.graph.places.length, setting.graph.arcs);
  }

  private value(): bigint {
    return BigInt(this.random.below(3) === 0 ? this.random.below(25) - 12 : this.random.below(6) - 1);
  }

  /** A model of the initial condition, with as many variables changed at random as it allows. */
  private start(instance: Instance): Map<string, bigint> | undefined {
    const { indexer, question } = this.setting;
    const typed = range(instance.threads, 1).map((thread) => this.setting.typed(thread));
    const initial = this.setting.completed(and(instance.initial, ...typed), [], "start");
    const arrays = question.program.variables.filter(({ array }) => array).map(({ name }) => name);
    const names = indexer
      .variables(instance.threads)
      .filter((name) => !instance.constants.has(name) && !arrays.includes(name));
    // Variables that the condition ties together cannot change one at a time, so the solver moves one of them.
    const nudge = names.length === 0 ? [] : [eq(variable(at(names, this.random.below(names.length))), this.value())];
    const nudged = this.solver.model(and(initial, ...nudge));
    const state = typeof nudged === "string" ? this.solver.model(initial) : nudged;
    if (typeof state === "string") return undefined;
    for (const name of [...names, ...names]) {
      const old = state.get(name) ?? 0n;
      if (!evaluate(initial, state.set(name, this.value()))) state.set(name, old);
    }
    return state;
  }

  private attempt(values: Valuation, thread: number, place: number) {
    const arcs = at(this.arcsFrom, place);
    this.transitions[thread] ??= this.setting.graph.arcs.map((arc) => this.setting.indexer.transition(arc, thread));
    const first = this.random.below(arcs.length || 1);
    for (const offset of range(arcs.length)) {
      const arc = at(arcs, (first + offset) % arcs.length);
      const transition = at(at(this.transitions, thread), arc.id);
      for (let tries = arc.choices > 0 ? TRIES_PER_CHOICE : 1; tries > 0; tries--) {
        const choices = range(arc.choices).map(() => this.value());
        const next = execute(transition, values, choices);
        if (next) return { next, target: arc.target };
      }
    }
    return undefined;
  }

  private *run(instance: Instance): Generator<Sample> {
    const { graph, indexer } = this.setting;
    const { threads, kinds } = instance;
    const start = this.start(instance);
    if (!start) return;
    const fits = (thread: number, place: number) =>
      this.setting.kindAt(place) === kinds[thread - 1] &&
      evaluate(indexer.formula(at(graph.places, place).when, thread), start);
    const places = range(threads, 1).map((thread) => graph.entries.find((place) => fits(thread, place)) ?? 0);
    const first = { values: start, start, places, arrivals: graph.entries };
    yield first;
    yield* this.walk(first, threads * (STEPS_PER_THREAD + 2 * graph.places.length));
  }

  private *walk(first: Sample, turns: number): Generator<Sample> {
    // Long bursts of one thread reach other states than a fine interleaving does.
    const burst = 1 + this.random.below(4);
    // Threads linger at a few places, so that they pile up there and are overtaken.
    const slow = this.setting.graph.places.map(() => this.random.below(4) === 0);
    let sample = first;
    for (let [thread, left] = [1, turns]; left > 0; left--) {
      if (this.random.below(burst) === 0) thread = 1 + this.random.below(first.places.length);
      const place = at(sample.places, thread - 1);
      const move = (!slow[place] || this.random.below(LINGERING) === 0) && this.attempt(sample.values, thread, place);
      if (!move) continue;
      if ([...move.next.values()].some((value) => value > 2n ** 64n || value < -(2n ** 64n))) return;
      const places = sample.places.with(thread - 1, move.target);
      sample = { ...first, values: move.next, places, arrivals: [move.target] };
      yield sample;
    }
  }

  /** What follows a partial state if only the threads that it names move on. */
  *sequels({ named, value, arrivals }: PartialState): Generator<Sample> {
    const { indexer, graph, question } = this.setting;
    // A quantified test would go through all the identities of the counter-model.
    const count = question.program.identities?.count;
    if (named.length === 0 || (count && value(count) > MOST_SAMPLED_THREADS)) return;
    const values = new Map(indexer.globals.map((name) => [name, value(name)]));
    for (const [index, { thread }] of named.entries())
      for (const name of indexer.locals) values.set(localName(name, index + 1), value(localName(name, thread)));
    const places = named.map(({ place }) => place);
    const unnamed = graph.places.map(
      (_, place) => value(counterName(place)) - BigInt(places.filter((one) => one === place).length),
    );
    yield* this.walk(
      { values, start: values, places, arrivals, unnamed },
      named.length * SEQUEL_LAPS * graph.places.length,
    );
  }

  /** Open kinds have equal counts in every other run, since the initial condition may ask for that. */
  *samples(runs: number): Generator<Sample> {
    const { question, kinds } = this.setting;
    const open = kinds.filter(({ count }) => count === "any").length;
    for (const index of range(runs)) {
      const turn = (kind: number) =>
        open === 1 ? index : index % 2 === 0 ? index / 2 : index + kind * (1 + (index >> 2));
      const counts = kinds.map(({ count }, kind) =>
        count === "any" ? Math.min(at(THREAD_COUNTS, turn(kind) % THREAD_COUNTS.length), open > 1 ? 4 : 7) : count,
      );
      if (counts.reduce((a, b) => a + b) <= MOST_SAMPLED_THREADS)
        yield* this.run(new Instance(question.program, counts));
    }
  }
}
