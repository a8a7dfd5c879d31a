// Runs of a limit program choose its leaders. A good choice names a thread that keeps the last round from ending.
import {
  ENVIRONMENT,
  type Ending,
  type Fate,
  type Leader,
  type LimitSystem,
  leaderName,
  markName,
  SEEN,
  trackedName,
  type Watch,
} from "@proofspace/certificate";
import { at, memo, range, type Term, termKey, variable } from "@proofspace/logic";
import { EVERY_THREAD, localName } from "@proofspace/program";
import { MAX_ROUNDS, MOST_THREADS, TRIAL_LENGTH, TRIAL_RUNS } from "./budgets.ts";
import type { Level } from "./level.ts";
import type { Evaluator, State } from "./machine.ts";
import { pick, Runner } from "./runs.ts";

/** A first state of a limit program, but for its leaders. */
interface Start {
  readonly state: State;
  readonly fates: readonly number[];
  readonly tracked: readonly number[];
}

/** Makes first states of limit programs out of the program's samples. */
export class Starts {
  private readonly keys = new Map<string, Evaluator>();
  /** For each role and place, the positions that a thread may have. */
  private readonly options: readonly (readonly (readonly number[])[])[];
  private readonly states: readonly State[];

  constructor(
    private readonly base: Level,
    ending: Ending,
    fates: readonly Fate[],
    private readonly system: LimitSystem,
  ) {
    const positions = range(system.places.length);
    this.options = ending.roles.map((role) => {
      const admitted = fates.map((fate) => ending.admits(role, fate));
      const isOpen = (position: number, place: number) =>
        system.places[position] === place && admitted[at(system.fates, position)] && ending.placesOf(role).has(place);
      return base.system.places.map((place) => positions.filter((position) => isOpen(position, place)));
    });
    this.states = [...base.states, ...base.passed].filter((state) =>
      range(2 * ending.roles.length - 1).some(() => this.cast(state)),
    );
    base.tools.solver.charge(2 * base.states.length);
  }

  /** Gives each thread a role and a fate at random. */
  private cast(from: State): (Omit<Start, "state"> & { positions: number[] }) | undefined {
    const { machine, random } = this.base.tools;
    const threads = range(this.base.runner.threadsOf(from));
    const open = (role: number, thread: number) => at(at(this.options, role), from.read(machine.positions, thread));
    const tracked: number[] = [];
    for (const role of range(this.options.length - 1, 1)) {
      const fitting = threads.filter((thread) => !tracked.includes(thread) && open(role, thread).length > 0);
      const bound = fitting.filter((thread) => open(ENVIRONMENT, thread).length === 0);
      if (fitting.length === 0) return undefined;
      tracked.push(pick(random, bound.length > 0 ? bound : fitting));
    }
    const choices = threads.map((thread) => open(tracked.indexOf(thread) + 1, thread));
    if (choices.some(({ length }) => length === 0)) return undefined;
    const positions = choices.map((own) => pick(random, own));
    return { positions, tracked, fates: positions.map((position) => at(this.system.fates, position)) };
  }

  next(): Start | undefined {
    const { machine, random } = this.base.tools;
    const from = this.states.length > 0 ? pick(random, this.states) : undefined;
    const cast = from && this.cast(from);
    if (!from || !cast) return undefined;
    const state = machine.fit(from.copy(), this.system);
    for (const [thread, position] of cast.positions.entries()) state.write(machine.positions, thread, position);
    for (const [index, thread] of cast.tracked.entries()) state.near[machine.scalar(trackedName(index + 1))] = thread;
    return { ...cast, state };
  }

  private valueOf(term: Term, state: State, thread: number): number {
    const { tools, system } = this.base;
    tools.machine.register("#subject").value = thread;
    return memo(this.keys, termKey(term), () =>
      tools.machine.term(system, system.population.term(term, variable("#subject"))),
    )(state);
  }

  /** One of the least threads with the leader's fates, if any has them. */
  leaderIn({ state, fates }: Start, leader: Leader): number | undefined {
    let least = range(fates.length).filter((thread) => leader.fates.includes(at(fates, thread)));
    for (const term of leader.key) {
      if (least.length < 2) break;
      const values = least.map((thread) => this.valueOf(term, state, thread));
      least = least.filter((_, index) => values[index] === Math.min(...values));
    }
    return least.length > 0 ? pick(this.base.tools.random, least) : undefined;
  }

  /** A first state of the limit program that has these leaders. */
  watched(system: LimitSystem, { leaders }: Watch): State | undefined {
    const { machine, random } = this.base.tools;
    for (let tries = 0; tries < 20; tries++) {
      const start = this.next();
      const chosen = start && leaders.map((leader) => this.leaderIn(start, leader));
      if (!start || chosen?.[0] === undefined) continue;
      const state = machine.fit(start.state, system);
      for (const [index, thread] of chosen.entries())
        state.near[machine.scalar(leaderName(index))] = thread ?? random.below(start.fates.length);
      return state;
    }
    return undefined;
  }
}

/** Whose steps a sampled round waits for. Lemmas that hold although it waits for few are the likelier to be inductive. */
export const AWAITED = ["leaders", "named", "all"] as const;
export type Awaited = (typeof AWAITED)[number];

/** How many rounds a run ends, and the events that its last one lacks. */
interface Rounds {
  readonly count: number;
  readonly missing: number;
}

interface Trial extends Start {
  /** In order, a bit for each thread that took an arc which it owes, and higher ones for the marks that were collected. */
  readonly events: readonly number[];
  readonly moving: number;
  readonly isFair: boolean;
  /** The rounds that it ends when it waits for each set of threads. */
  readonly rounds: Rounds[];
}

export interface Judgement {
  readonly awaited: Awaited;
  /** The most rounds of any run; -1 if no run has the first leader. */
  readonly rounds: number;
  /** The share of the runs whose last round lacks only threads with no name. */
  readonly unexplained: number;
}

export class Trials {
  private readonly trials: Trial[] = [];
  private readonly chosen = new Map<string, number[]>();

  constructor(
    private readonly starts: Starts,
    { tools }: Level,
    system: LimitSystem,
    fates: readonly Fate[],
    private readonly marks: readonly number[],
  ) {
    const { machine, random, solver } = tools;
    const runner = new Runner(machine, system, random);
    const seen = machine.array(localName(SEEN, EVERY_THREAD));
    const isWait = system.places.map((_, position) =>
      system.actions.every(
        ({ move }) => move?.source !== position || move.target !== position || move.arc.updates.size === 0,
      ),
    );
    const length = TRIAL_LENGTH * Math.max(2, ...fates.map(({ places }) => places.length));
    const collected = marks.map((mark) => machine.scalar(markName(mark)));
    for (const _ of range(TRIAL_RUNS)) {
      const start = starts.next();
      if (!start) continue;
      const state = start.state.copy();
      const moving = range(start.fates.length).filter((thread) => at(fates, at(start.fates, thread)).arcs.length > 0);
      let weighted = moving.flatMap((thread) => range(1 + random.below(3)).map(() => thread));
      const events: number[] = [];
      // In half of the runs some threads stall, as they may if no round waits for them.
      const stall = random.below(2) === 0 ? random.below(8 * moving.length + 1) : -1;
      let steps = 0;
      for (let quiet = 0; moving.length > 0 && steps < length * moving.length && quiet < 10 * moving.length; steps++) {
        if (steps === stall) {
          const going = [pick(random, moving), ...moving.filter(() => random.below(2) === 0)];
          weighted = weighted.filter((thread) => going.includes(thread));
        }
        const thread = pick(random, weighted);
        const position = state.read(machine.positions, thread);
        runner.step(state, thread);
        quiet = position === state.read(machine.positions, thread) && isWait[position] ? quiet + 1 : 0;
        if (state.read(seen, thread) > 0) events.push(1 << thread);
        state.write(seen, thread, 0);
        for (const [index, slot] of collected.entries()) {
          if ((state.near[slot] as number) > 0) events.push(1 << (MOST_THREADS + index));
          state.near[slot] = 0;
        }
      }
      solver.charge(steps);
      this.trials.push({ ...start, events, moving: bitsOf(moving), isFair: stall < 0, rounds: [] });
    }
  }

  /** `threads` has a bit for each thread. */
  private roundsOf({ events, moving, rounds }: Trial, threads: number): Rounds {
    const awaited = threads & moving;
    if (rounds[awaited]) return rounds[awaited];
    const wanted = awaited | (((1 << this.marks.length) - 1) << MOST_THREADS);
    let [count, missing] = [wanted === 0 ? MAX_ROUNDS : 0, wanted];
    for (let next = 0; next < events.length && count < MAX_ROUNDS; next++) {
      missing &= ~(events[next] as number);
      if (missing === 0) count++;
      missing ||= wanted;
    }
    rounds[awaited] = { count, missing };
    return rounds[awaited];
  }

  /** For each run, the leader's bit. */
  private bitsOf(leader: Leader): number[] {
    return memo(this.chosen, `${leader.fates} ${leader.key.map(termKey)}`, () =>
      this.trials.map((trial) =>
        bitsOf([this.starts.leaderIn(trial, leader)].filter((thread) => thread !== undefined)),
      ),
    );
  }

  /** Undefined if rounds seem to go on for ever. */
  judge({ leaders }: Watch): Judgement | undefined {
    const chosen = leaders.map((leader) => this.bitsOf(leader));
    let [fair, unexplained] = [1, 0];
    let [ofLeaders, ofNamed, ofAll] = [-1, -1, -1];
    for (let index = 0; index < this.trials.length && ofAll < MAX_ROUNDS; index++) {
      if (chosen[0]?.[index] === 0) continue;
      const trial = this.trials[index] as Trial;
      let own = 0;
      for (const bits of chosen) own |= bits[index] as number;
      const [named, { count, missing }] = [own | bitsOf(trial.tracked), this.roundsOf(trial, -1)];
      ofLeaders = Math.max(ofLeaders, this.roundsOf(trial, own).count);
      ofNamed = Math.max(ofNamed, this.roundsOf(trial, named).count);
      ofAll = Math.max(ofAll, count);
      if (trial.isFair) fair++;
      if (trial.isFair && (missing & named) === 0 && missing >> MOST_THREADS === 0) unexplained++;
    }
    if (ofAll >= MAX_ROUNDS) return undefined;
    const most = Math.min(ofAll + 1, MAX_ROUNDS - 1);
    if (ofLeaders <= most) return { awaited: "leaders", rounds: ofLeaders, unexplained: 0 };
    if (ofNamed <= most) return { awaited: "named", rounds: ofNamed, unexplained: 0 };
    return { awaited: "all", rounds: ofAll, unexplained: unexplained / fair };
  }
}

function bitsOf(threads: readonly number[]): number {
  return threads.reduce((bits, thread) => bits | (1 << thread), 0);
}
