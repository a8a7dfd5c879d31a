// What is guessed of one system: its samples, and the clauses that no sample has broken.
import type { Invariant, System } from "@proofspace/certificate";
import { at, memo, not, type Random, range, type Solver, some } from "@proofspace/logic";
import {
  BATCH,
  BATCHES_PER_DROP,
  LIMIT_STARTS,
  MOST_BATCHES,
  RECENT_STATES,
  RUN_LENGTH,
  WORK_PER_STEP,
} from "./budgets.ts";
import type { Cube } from "./guess.ts";
import type { Machine, State } from "./machine.ts";
import { pick, Runner } from "./runs.ts";
import { Samples } from "./samples.ts";
import { has, type View, Viewer } from "./views.ts";
import type { Vocabulary } from "./vocabulary.ts";

export class Conjecture {
  isDropped = false;
  isProved = false;
  readonly invariant: Invariant;
  private readonly sets: readonly ReadonlySet<number>[];

  constructor(
    readonly level: Level,
    readonly cube: Cube,
  ) {
    this.invariant = { at: cube.at, fact: some(cube.literals.map((bit) => not(level.viewer.literal(bit).formula))) };
    this.sets = cube.at.map((set) => new Set(set));
  }

  forbids(positions: readonly number[], view: View): boolean {
    return (
      positions.length === this.sets.length &&
      positions.every((position, thread) => at(this.sets, thread).has(position)) &&
      this.cube.literals.every((bit) => has(view, bit))
    );
  }
}

/** What all systems of one search share. */
export interface Tools {
  readonly machine: Machine;
  readonly solver: Solver;
  readonly random: Random;
  /** The most threads that a clause speaks of. */
  readonly arity: number;
}

export class Level {
  readonly viewer: Viewer;
  readonly samples: Samples;
  readonly runner: Runner;
  conjectures: Conjecture[] = [];
  /** States that showed a new view. Runs start again from them. */
  readonly states: State[] = [];
  /** Sets of literals that are not to be guessed again. */
  readonly banned = new Set<string>();
  private batches = 0;
  private readonly byProgress = new Map<number, State[]>();
  /** Some states that runs passed, whatever they showed. */
  readonly passed: State[] = [];

  /** A limit program has the program as its `base`. */
  constructor(
    readonly tools: Tools,
    readonly system: System,
    vocabulary: Vocabulary,
    /** With no first states, nothing is guessed of it. */
    readonly first: (() => State | undefined) | undefined,
    readonly base?: Level,
    awaited?: readonly string[],
  ) {
    this.viewer = new Viewer(tools.machine, system, vocabulary);
    this.samples = new Samples(this.viewer, tools.arity);
    this.runner = new Runner(tools.machine, system, tools.random, awaited);
  }

  private keep(state: State): void {
    this.states.push(state);
    memo(this.byProgress, this.runner.progressOf(state), () => []).push(state);
  }

  /** Lemmas are about late rounds, which few runs reach. So each degree of progress gets as many runs. */
  private earlier(isRecent: boolean): State {
    const { random } = this.tools;
    const alike = pick(random, [...this.byProgress.values()]);
    return at(alike, alike.length - 1 - random.below(isRecent ? Math.min(alike.length, RECENT_STATES) : alike.length));
  }

  private batch(): number {
    const { random, solver } = this.tools;
    const { states, runner, viewer, samples } = this;
    const before = states.length;
    const visit = (state: State) => {
      const threads = runner.threadsOf(state);
      viewer.look(state, range(threads));
      solver.charge(WORK_PER_STEP * threads ** (samples.arity - 1) * Math.max(1, viewer.width(2) / 8));
      if (samples.record(threads) > 0) this.keep(state.copy());
      else if (!this.base && random.below(8) === 0) this.passed.push(state.copy());
    };
    // A limit program has far more first states than the program.
    for (let starts = this.base ? LIMIT_STARTS / Math.sqrt(++this.batches) : 0; starts > 0; starts--) {
      const state = this.first?.();
      if (state) visit(state);
    }
    for (let runs = 0; runs < BATCH / RUN_LENGTH; runs++) {
      const choice = states.length === 0 ? 0 : random.below(this.base ? 8 : 4);
      const state = (choice === 0 ? this.first?.() : this.earlier(choice % 2 === 0))?.copy();
      if (state && choice === 0) visit(state);
      if (state) runner.run(state, RUN_LENGTH, visit);
    }
    solver.charge(BATCH / 2);
    return states.length - before;
  }

  /** Samples until little is new. */
  sample(): void {
    for (let [batches, quiet] = [0, 0]; batches < MOST_BATCHES && quiet < 2; batches++) {
      quiet = this.batch() < BATCH / 200 ? quiet + 1 : 0;
    }
  }

  ban(conjecture: Conjecture): void {
    conjecture.isDropped = true;
    this.banned.add(`${conjecture.cube.literals.toSorted()}`);
    this.conjectures = this.conjectures.filter(({ isDropped }) => !isDropped);
  }

  /** Drops a conjecture because of these threads of a state, and with it all that they or new samples break. */
  drop(conjecture: Conjecture, state: State, identities: readonly number[]): void {
    this.viewer.look(state, identities);
    this.samples.force(identities.length);
    for (let batches = 1; this.batch() > BATCH / 50 && batches < BATCHES_PER_DROP; batches++);
    if (!this.samples.break(conjecture.cube)) this.ban(conjecture);
    for (const other of this.conjectures) other.isDropped ||= !other.isProved && this.samples.break(other.cube);
    this.tools.solver.charge(5 * this.conjectures.length);
    this.conjectures = this.conjectures.filter(({ isDropped }) => !isDropped);
  }
}
