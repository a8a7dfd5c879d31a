import { at, Rejection, range, type Valuation } from "@proofspace/logic";
import type { Interpretation, Question, Step } from "@proofspace/program";
import { type Counterexample, isRepetition, type Recurrence, type Stretch } from "../counterexample.ts";
import { ConcreteRun, holdsIn } from "./concrete.ts";
import { type Control, System } from "./system.ts";
import { traceOf } from "./violation.ts";

/** A stretch as it was run, with the values after it, but for those that are lost. Locals are indexed by thread. */
export type RunEvent =
  | {
      readonly kind: "step";
      readonly thread: number;
      readonly step: Step;
      readonly choices: readonly bigint[];
      readonly state: Valuation;
    }
  | {
      readonly kind: "repetition";
      readonly times: bigint;
      readonly firstRound: readonly RunEvent[];
      readonly state: Valuation;
    };

/** The beginning of a counterexample's run, in numbers. */
export interface Replay {
  readonly initial: Valuation;
  readonly stem: readonly RunEvent[];
  /** The first rounds of the loop, or the first moves between regions. None for a failed assertion. */
  readonly rounds: readonly (readonly RunEvent[])[];
}

function eventsOf(system: System, from: Valuation, stretches: readonly Stretch[]): RunEvent[] {
  const run = new ConcreteRun(system, from);
  let state = from;
  return stretches.map((stretch): RunEvent => {
    const before = state;
    const inputs = run.take(stretch) ?? [];
    state = new Map(run.state);
    if (isRepetition(stretch)) {
      const firstRound = eventsOf(system, before, stretch.body);
      return { kind: "repetition", times: at(inputs, 0), firstRound, state };
    }
    return { kind: "step", thread: stretch.thread, step: system.step(stretch), choices: inputs, state };
  });
}

/** The first move that stays within the regions. */
function nextMove(system: System, { thread, regions }: Recurrence, control: Control, state: Valuation) {
  const regionAt = (reached: Control) => regions.find(({ location }) => location === at(reached, thread - 1));
  return regionAt(control)?.moves.find((move) => {
    const run = new ConcreteRun(system, state);
    const target = regionAt(system.walk(control, move));
    return target && move.every((stretch) => run.take(stretch)) && holdsIn(target.set, run.state);
  });
}

/** Runs a counterexample that the checker has accepted, to show it: its stem, and then up to `rounds` rounds. */
export function replay(question: Question, counterexample: Counterexample, rounds = 2): Replay {
  const { ending } = counterexample;
  const system = new System(question, counterexample);
  const initial = system.stateOf(counterexample.initial);
  let [control, state] = [system.start, initial];
  const follow = (stretches: readonly Stretch[]) => {
    const events = eventsOf(system, state, stretches);
    [control, state] = [system.walk(control, stretches), events.at(-1)?.state ?? state];
    return events;
  };
  const stem = follow(counterexample.stem);
  const shown: RunEvent[][] = [];
  try {
    for (const _ of range(rounds)) {
      if (ending.kind === "failure") break;
      shown.push(follow(ending.kind === "loop" ? ending.actions : (nextMove(system, ending, control, state) ?? [])));
    }
  } catch (error) {
    // The checker never ran these rounds on numbers, so a test may read a value that is lost.
    if (!(error instanceof Rejection)) throw error;
  }
  return { initial, stem, rounds: shown };
}

/** What `satisfies` needs to judge a sentence on an accepted counterexample to a temporal property. */
export function interpretationOf(question: Question, counterexample: Counterexample): Interpretation {
  const { stem: stretches, ending } = counterexample;
  const system = new System(question, counterexample);
  const initial = system.stateOf(counterexample.initial);
  const state = eventsOf(system, initial, stretches).at(-1)?.state ?? initial;
  const stem = { initial, stretches, control: system.walk(system.start, stretches), state };
  return traceOf(system, stem, ending.kind === "loop" ? ending.actions : []).given;
}
