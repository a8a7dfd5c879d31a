import {
  add,
  all,
  and,
  at,
  cellsRead,
  constant,
  demand,
  type Formula,
  ge,
  lt,
  not,
  type Obligation,
  quantifierFacts,
  some,
  TRUE,
  type Valuation,
  variable,
} from "@proofspace/logic";
import { cellFacts, isSafety, type Question } from "@proofspace/program";
import {
  actionsOf,
  type Counterexample,
  type Loop,
  type Recurrence,
  type Repetition,
  ROUNDS,
  type Stretch,
} from "../counterexample.ts";
import { ConcreteRun, holdsIn } from "./concrete.ts";
import { SymbolicRun, Unknowns } from "./symbolic.ts";
import { type Control, System } from "./system.ts";
import { demandFailure, demandViolation, type Stem } from "./violation.ts";

type Conclusion = (start: () => SymbolicRun) => Formula;

/** That `premise` implies what `conclude` says of the runs that it starts. */
function obligation(system: System, says: string, premise: Formula, conclude: Conclusion): Obligation {
  const unknowns = new Unknowns();
  const given = system.arrays.size > 0 ? premise : TRUE;
  const conclusion = conclude(() => new SymbolicRun(system, unknowns).from(given));
  const query = and(premise, all(unknowns.definitions), not(conclusion));
  const indices = cellsRead(query).map(({ index }) => index);
  return { says, refutation: and(query, quantifierFacts(query, indices)) };
}

/** The same from the reachable states of a set, whose variables and cells are within their bounds. */
function reachableObligation(system: System, says: string, set: Formula, conclude: Conclusion): Obligation {
  const { refutation } = obligation(system, says, and(set, system.domain), conclude);
  return { says, refutation: and(refutation, cellFacts(system.question.program, refutation)) };
}

/** An induction on the rounds that are done. A variable that is neither assigned nor in the effect needs no proof. */
function* repetitionObligations(system: System, repetition: Repetition, number: number): Generator<Obligation> {
  const { body, requires, effect } = repetition;
  const [rounds, done] = [variable(ROUNDS), variable("#done")];
  const leadsTo = (before: SymbolicRun, after: SymbolicRun) => before.take(body).agreesWith(after, effect.keys());
  const says = (round: string) => `repetition ${number} can run ${round}, with the effect that it claims`;
  yield obligation(system, says("its first round"), and(requires, ge(rounds, 1)), (start) =>
    leadsTo(start(), start().skip(repetition, constant(1))),
  );
  yield obligation(system, says("each further round"), and(requires, ge(done, 1), lt(done, rounds)), (start) =>
    leadsTo(start().skip(repetition, done), start().skip(repetition, add(done, 1))),
  );
}

function loopObligation(system: System, stem: Stem, { set, actions }: Loop): Obligation {
  system.admit(set);
  system.walkCycle(stem.control, actions);
  demand(holdsIn(set, stem.state), "the stem does not end in the recurrent set");
  const atoms = demandViolation(system, stem, actions);
  const says = "the loop can run from each state of the recurrent set, and leads back into it";
  return reachableObligation(system, says, set, (start) => start().take(actions, atoms).reaches(set));
}

function recurrenceObligations(system: System, ending: Recurrence, control: Control, state: Valuation): Obligation[] {
  const { thread, regions } = ending;
  demand(system.question.property.kind === "termination", "a run on no fixed cycle refutes only termination");
  for (const { set } of regions) system.admit(set);
  const sets = new Map(regions.map(({ location, set }) => [location, set]));
  demand(sets.size === regions.length, "two regions have the same location");
  const setAt = (reached: Control) => {
    const set = sets.get(at(reached, thread - 1));
    demand(set !== undefined, "the run comes to a location that has no region");
    return set;
  };
  demand(holdsIn(setAt(control), state), "the stem does not end in the recurrent set");
  return regions.map(({ location, set, moves }) => {
    const from = control.map((other, index) => (index === thread - 1 ? location : other));
    const says = `from each state of the region at location ${location} some move leads into a region`;
    const leadsOn = (run: SymbolicRun, move: readonly Stretch[]) => {
      demand(move.length > 0, "a move is empty");
      demand(
        actionsOf(move).every((action) => action.thread === thread),
        `only thread ${thread} moves in a region`,
      );
      const target = setAt(system.walk(from, move));
      return run.take(move).reaches(target);
    };
    return reachableObligation(system, says, set, (start) => some(moves.map((move) => leadsOn(start(), move))));
  });
}

/** The state at the end of the stem. */
function runStem(system: System, { initial, stem }: Counterexample): Valuation {
  const run = new ConcreteRun(system, system.stateOf(initial));
  demand(holdsIn(system.initial(run.state), run.state), "the run does not start in an initial state");
  for (const [index, stretch] of stem.entries())
    demand(run.take(stretch) !== undefined, `step ${index + 1} of the stem is not possible`);
  return run.state;
}

/** Replays the stem, judges the trace, and gives what is left for a solver: that the run can go on for ever. */
export function* counterexampleObligations(question: Question, counterexample: Counterexample): Generator<Obligation> {
  const { ending } = counterexample;
  const system = new System(question, counterexample);
  const control = system.walk(system.start, counterexample.stem);
  const state = runStem(system, counterexample);
  const stem = { initial: system.stateOf(counterexample.initial), stretches: counterexample.stem, control, state };
  const finite = isSafety(question.property);
  demand(
    finite === (ending.kind === "failure"),
    `only ${finite ? "a finite" : "an infinite"} run violates this property`,
  );
  if (ending.kind === "failure") demandFailure(system, stem);
  else if (ending.kind === "loop") yield loopObligation(system, stem, ending);
  else yield* recurrenceObligations(system, ending, control, state);
  for (const [index, repetition] of [...system.repetitions].entries()) {
    yield* repetitionObligations(system, repetition, index + 1);
  }
}
