// Random runs of a system with a few threads.
import { factsOfCells, instanceOf, ROUND, SEEN, type System } from "@proofspace/certificate";
import {
  all,
  and,
  at,
  cellsRead,
  conjuncts,
  constant,
  eq,
  type Formula,
  groupBy,
  implies,
  nameOf,
  ne,
  proposition,
  type Random,
  range,
  type Solver,
  select,
  simplify,
  substitute,
  type Term,
  termKey,
  tuples,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { EVERY_THREAD, kindsOf, localName } from "@proofspace/program";
import { CHOICE_TRIES, MOST_THREADS, SAMPLED_THREADS, STARTS_PER_COUNT } from "./budgets.ts";
import type { CompiledAction, Machine, State } from "./machine.ts";
import { arrangements } from "./samples.ts";

/** A cell that stands for all those that no small run reaches. */
const FAR_CELL = 1_000;

/** How often a run picks a thread. Many states need some threads to stand still for long. */
const WEIGHTS = [0, 0, 1, 4];

export function pick<T>(random: Random, items: readonly T[]): T {
  return at(items, random.below(items.length));
}

export class Runner {
  private readonly leaving: ReadonlyMap<number | undefined, CompiledAction[]>;
  private readonly count: number;

  constructor(
    private readonly machine: Machine,
    system: System,
    private readonly random: Random,
    /** The variables that name the threads for which a round waits, if it does not wait for all. */
    private readonly awaited?: readonly string[],
  ) {
    const actions = system.actions.map((action) => machine.action(system, action));
    this.leaving = groupBy(actions, ({ action }) => action.move?.source);
    this.count = machine.scalar(nameOf(system.population.count) ?? "");
  }

  threadsOf(state: State): number {
    return state.near[this.count] as number;
  }

  /** Small numbers first, and then those of the state, which a guard may ask for. */
  private choose({ guard, allows, choices }: CompiledAction, state: State): boolean {
    if (guard(state) === 0) return false;
    if (choices.length === 0) return true;
    const threads = this.threadsOf(state);
    let values: number[] | undefined;
    for (let tries = 0; tries < CHOICE_TRIES; tries++) {
      if (tries === CHOICE_TRIES / 2) values = [...new Set(state.near)];
      for (const choice of choices)
        choice.value = values ? pick(this.random, values) : this.random.below(threads + 2) - 1;
      if (allows(state) !== 0) return true;
    }
    return false;
  }

  /** A thread takes a step if it can; with no thread, a round ends. Gives whether the state changed. */
  step(state: State, thread?: number): boolean {
    const { machine } = this;
    const actions = this.leaving.get(thread === undefined ? undefined : state.read(machine.positions, thread)) ?? [];
    machine.mover.value = thread ?? 0;
    const first = actions.length > 1 ? this.random.below(actions.length) : 0;
    for (let offset = 0; offset < actions.length; offset++) {
      const action = actions[(first + offset) % actions.length] as CompiledAction;
      if (this.choose(action, state)) return machine.take(action, state);
    }
    return false;
  }

  /** Grows with each round, and once more within it when an awaited thread is seen. */
  progressOf(state: State): number {
    if (!this.leaving.has(undefined)) return 0;
    const { machine } = this;
    const round = state.near[machine.scalar(ROUND)] as number;
    const threads =
      this.awaited?.map((name) => state.near[machine.scalar(name)] as number) ?? range(this.threadsOf(state));
    return (
      2 * round +
      Number(threads.some((thread) => state.read(machine.array(localName(SEEN, EVERY_THREAD)), thread) > round))
    );
  }

  private endRound(state: State): boolean {
    state.domain = this.awaited?.map((name) => state.near[this.machine.scalar(name)] as number);
    const ended = this.step(state);
    state.domain = undefined;
    return ended;
  }

  /** Changes the state step by step. Each run favours some threads, and lets one go on for some time. */
  run(state: State, length: number, visit: (state: State) => void): void {
    const { random } = this;
    const threads = this.threadsOf(state);
    const weighted = [
      random.below(threads),
      ...range(threads).flatMap((thread) => range(pick(random, WEIGHTS)).map(() => thread)),
    ];
    const [stay, hasRounds] = [1 + random.below(12), this.leaving.has(undefined)];
    for (let [left, thread] = [length, pick(random, weighted)]; left > 0; left--) {
      const moved = this.step(state, thread);
      if (moved) visit(state);
      if (hasRounds && random.below(2) === 0 && this.endRound(state)) visit(state);
      if (!moved || random.below(stay) === 0) thread = pick(random, weighted);
    }
  }
}

/** All that holds of a first state with these counts, with every cell that a small run may read. */
function startOf(system: System, counts: readonly number[]): Formula {
  const { program, declared, count } = system.population;
  const threads = counts.reduce((total, each) => total + each);
  const values = new Map(kindsOf(program).map((kind, index) => [kind.variable, at(counts, index)]));
  values.set(nameOf(count) ?? "", threads);
  const fixed = (formula: Formula) =>
    substitute(formula, (name) => (values.has(name) ? constant(values.get(name) ?? 0) : undefined));
  const instances = [...system.start, ...system.axioms].flatMap((invariant) =>
    arrangements(threads, invariant.at.length).map((own) => instanceOf(system, invariant, own.map(constant))),
  );
  const cells = [...declared].flatMap(([name, { array, scope }]) => {
    const indices = scope === "local" ? range(threads) : [...range(MOST_THREADS + 2, -1), FAR_CELL];
    return array ? indices.map((index) => ne(select(variable(name), index), 0)) : [];
  });
  const whole = fixed(and(system.initial, system.always, ...instances));
  const given = [...values].map(([name, value]) => eq(variable(name), value));
  return simplify(and(whole, fixed(factsOfCells(system, and(whole, ...cells), "start")), ...given));
}

/** The scalars and near cells of the program that the formula does not plainly fix. */
function openTerms({ population }: System, start: Formula, threads: number): Term[] {
  const isFixing = (part: Formula) => part.kind === "==" && part.term.summands.length === 1;
  const fixed = new Set(
    conjuncts(start).flatMap((part) => (isFixing(part) && "term" in part ? at(part.term.summands, 0).key : [])),
  );
  const terms = [...population.declared].flatMap(([name, { array, scope }]) => {
    if (name.startsWith("#")) return [];
    return array
      ? range(threads + Number(scope === "global")).map((index) => select(variable(name), index))
      : [variable(name)];
  });
  return terms.filter((term) => !fixed.has(at(term.summands, 0).key));
}

function startsWith(
  machine: Machine,
  system: System,
  counts: readonly number[],
  solver: Solver,
  random: Random,
): State[] {
  const threads = counts.reduce((total, each) => total + each);
  const start = startOf(system, counts);
  const open = openTerms(system, start, threads);
  const isBounded = new Set([...variablesOf(start), ...cellsRead(start).map(({ value }) => termKey(value))]);
  const states: State[] = [];
  for (let left = open.length > 0 ? STARTS_PER_COUNT : 1; left > 0; left--) {
    const spread = (term: Term) => (isBounded.has(nameOf(term) ?? termKey(term)) ? 2 + random.below(threads + 1) : 3);
    const wishes = open.map((term, index) => implies(proposition(`${index}`), eq(term, random.below(spread(term)))));
    const model = solver.assuming(and(start, all(wishes)), () => {
      for (let wanted = open.map((_, index) => `${index}`); ; ) {
        const core = solver.solve(wanted);
        if (core === "sat") return solver.values();
        if (core === "unknown" || core.length === 0) return undefined;
        const given = pick(random, core);
        wanted = wanted.filter((wish) => wish !== given);
      }
    });
    if (!model) break;
    const state = machine.stateOf(system, model);
    for (const [name, { array }] of system.population.declared) {
      if (array) state.fillRest(machine.array(name), state.read(machine.array(name), FAR_CELL));
    }
    state.far = undefined;
    states.push(state);
  }
  return states;
}

/** First states for the smallest counts of threads that have any. */
export function firstStates(machine: Machine, system: System, solver: Solver, random: Random): State[] {
  const options = kindsOf(system.population.program).map(({ count }) =>
    count === "any" ? range(MOST_THREADS, 1) : [count],
  );
  const byTotal = [...groupBy(tuples(options), (counts) => counts.reduce((total, each) => total + each))];
  const found: State[][] = [];
  for (const [total, vectors] of byTotal.sort(([a], [b]) => a - b)) {
    if (total > MOST_THREADS || (total > SAMPLED_THREADS && found.length >= SAMPLED_THREADS - 1)) break;
    const states = vectors.flatMap((counts) => startsWith(machine, system, counts, solver, random));
    if (states.length > 0) found.push(states);
  }
  return found.flat();
}
