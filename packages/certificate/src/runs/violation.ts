// Whether a run violates its property, by the definition of the property and with no automaton.
import { all, demand, type Formula, not, type Valuation } from "@proofspace/logic";
import {
  fails,
  groundSize,
  type Interpretation,
  invariantOf,
  type Lasso,
  satisfies,
  stateConditions,
  toNnf,
} from "@proofspace/program";
import { actionsOf, isRepetition, type Stretch } from "../counterexample.ts";
import { ConcreteRun, holdsIn } from "./concrete.ts";
import type { Control, System } from "./system.ts";

const MAX_EVALUATION = 2e8;
/** A state atom costs about as much as this many temporal operators. */
const COST_OF_STATE = 100;

/** A stem that has been run, from its initial state to where it ends. */
export interface Stem {
  readonly initial: Valuation;
  readonly stretches: readonly Stretch[];
  readonly control: Control;
  readonly state: Valuation;
}

export function demandFailure(system: System, { stretches, control, state }: Stem): void {
  const { property } = system.question;
  if (property.kind === "invariant") {
    const size = groundSize(property.sentence, system.threads) * COST_OF_STATE;
    demand(size <= MAX_EVALUATION, "the run is too large to evaluate the invariant on it");
    const broken = invariantOf(property, system.instance).some(
      (part) => !holdsIn(system.condition(part, control), state),
    );
    demand(broken, "the invariant holds at the end of the run");
    return;
  }
  const last = stretches.at(-1);
  demand(
    last !== undefined && !isRepetition(last) && fails(property, system.step(last)),
    `no ${property.of === "bounds" ? "access to an array" : "assertion"} fails at the end of the run`,
  );
}

/** Where the threads stand, and the values, before each of the stretches. */
function statesAlong(system: System, control: Control, state: Valuation, stretches: readonly Stretch[]) {
  const run = new ConcreteRun(system, state);
  let standing = control;
  return stretches.map((stretch) => {
    const before = { control: standing, state: new Map(run.state) };
    demand(run.take(stretch) !== undefined, "the first round of the loop is not possible");
    standing = system.walk(standing, [stretch]);
    return before;
  });
}

/**
 * The trace of a run of a temporal property, whose state atoms are judged on its stem and its first round.
 * `repeats` gathers what must hold before each step of every later round, for that round to look the same.
 */
export function traceOf(system: System, stem: Stem, loop: readonly Stretch[]) {
  // `walk` has refused repetitions, so these actions are the whole trace.
  const lasso: Lasso = { threads: system.threads, stem: actionsOf(stem.stretches), loop: actionsOf(loop) };
  const repeats = loop.map((): Formula[] => []);
  let states: ReturnType<typeof statesAlong> | undefined;
  const values = (condition: Formula) => {
    states ??= [
      ...statesAlong(system, system.start, stem.initial, stem.stretches),
      ...statesAlong(system, stem.control, stem.state, loop),
    ];
    return states.map(({ control, state }, position) => {
      const atom = system.condition(condition, control);
      const holds = holdsIn(atom, state);
      repeats[position - stem.stretches.length]?.push(holds ? atom : not(atom));
      return holds;
    });
  };
  return { lasso, repeats, given: { kinds: system.instance.kinds, values } satisfies Interpretation };
}

/** Demands that the infinite run violates the property, provided that these hold before each step of each round. */
export function demandViolation(system: System, stem: Stem, loop: readonly Stretch[]): Formula[] {
  const { kind, sentence } = system.question.property;
  if (kind === "termination") return [];
  const cost = stateConditions(toNnf(sentence)).length > 0 ? COST_OF_STATE : 1;
  const work = groundSize(sentence, system.threads) * (stem.stretches.length + loop.length) * cost;
  demand(work <= MAX_EVALUATION, "the run is too large to evaluate the formula on it");
  const { lasso, repeats, given } = traceOf(system, stem, loop);
  demand(!satisfies(lasso, sentence, given), "the run satisfies the property");
  return repeats.map(all);
}
