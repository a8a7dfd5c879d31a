import { type Counterexample, isRepetition, type RunEvent, replay } from "@proofspace/certificate";
import { at, isConstant, isTrue, showFormula, type Valuation } from "@proofspace/logic";
import { Instance, kindsOf, type Program, type Property, type Question } from "@proofspace/program";
import type { Run, RunStep, Value } from "../result.ts";
import { hangs } from "./hangs.ts";
import { locationLines, locationNames } from "./locations.ts";
import { loopHead } from "./loop-head.ts";
import { overflow } from "./overflow.ts";
import { blame, neglectedThreads, unfairness } from "./remarks.ts";
import { ValueViewer } from "./values.ts";
import { counted, listed, spellingOf } from "./words.ts";

/** A run on no fixed cycle is shown for this many moves. */
const MOVES_SHOWN = 4;

/** Follows a replay, and tells what each event changes. */
class Recorder {
  constructor(
    private readonly viewer: ValueViewer,
    public state: Valuation,
  ) {}

  private moveTo(state: Valuation): Value[] {
    const changes = this.viewer.changes(this.state, state);
    this.state = state;
    return changes;
  }

  steps(events: readonly RunEvent[]): RunStep[] {
    return events.flatMap((event): RunStep[] => {
      if (event.kind === "step") {
        const { thread, step } = event;
        const { position, labels = [] } = step;
        const text = step.awaits ? `${step.text} (blocked)` : step.text;
        const changes = this.moveTo(event.state);
        return [{ kind: "step", thread, line: position.line, text, ...(labels.length > 0 && { labels }), changes }];
      }
      const round = this.steps(event.firstRound);
      if (event.times === 1n) return round;
      const text = `repeat the last ${counted(round.length, "step")} ${counted(event.times - 1n, "more time")}`;
      return [...round, { ...at(round, 0), kind: "repetition", text, changes: this.moveTo(event.state) }];
    });
  }
}

function whyItRepeats(program: Program, ending: Counterexample["ending"], returns: boolean): string {
  const spelling = spellingOf(program, String);
  if (ending.kind === "recurrence") {
    const [lines, names] = [locationLines(program), locationNames(program)];
    const spot = (location: number) => names[location] ?? `line ${lines[location]}`;
    const regions = ending.regions.map(({ location, set }) => `\`${showFormula(set, spelling)}\` at ${spot(location)}`);
    return `These steps are only the first. From each of these sets of states the run can go on into one of them: ${listed(regions)}.`;
  }
  if (returns) return "The loop returns to the state in which it began.";
  if (ending.kind !== "loop" || isTrue(ending.set)) return "The loop can run from every state.";
  const set = showFormula(ending.set, spelling);
  return `The loop begins with \`${set}\`. From every such state it can run, and ends in another.`;
}

/** A warning that the round shown is not repeated to the letter, if it is not. */
function howRoundsDiffer(ending: Counterexample["ending"]): string {
  const stretches = ending.kind === "loop" ? ending.actions : [];
  const differences = [
    ...(stretches.some((each) => isRepetition(each) && !isConstant(each.times)) ? ["how often inner loops run"] : []),
    ...(stretches.some((each) => !isRepetition(each) && !each.choices.every(isConstant)) ? ["what is chosen"] : []),
  ];
  return differences.length === 0 ? "" : ` This is its first round: the state decides ${listed(differences)}.`;
}

function outcomeOf({ kind, of }: Property, stem: readonly RunStep[]): Pick<Run, "outcome"> {
  if (kind === "invariant")
    return { outcome: `The invariant is false ${stem.length > 0 ? "after the last step" : "at the start"}.` };
  return of === "bounds" ? { outcome: "The last step touches a cell outside its array." } : {};
}

/** A checked counterexample as a run with threads, source lines and values. */
export function explainRun(question: Question, counterexample: Counterexample): Run {
  const { ending, threads } = counterexample;
  const replayed = replay(question, counterexample, ending.kind === "recurrence" ? MOVES_SHOWN : 1);
  const { program, property } = question;
  const instance = new Instance(program, counterexample.counts ?? [threads]);
  const viewer = new ValueViewer(instance);
  const recorder = new Recorder(viewer, replayed.initial);
  const kinds = program.kinds && instance.kinds.map((kind) => at(kindsOf(program), kind).name);
  const opening = {
    threads,
    ...(kinds && { kinds }),
    initial: viewer.initial(replayed.initial),
    stem: recorder.steps(replayed.stem),
  };
  if (ending.kind === "failure") return { ...opening, ...outcomeOf(property, opening.stem) };
  const before = recorder.state;
  const steps = recorder.steps(replayed.rounds.flat());
  const returns = steps.length > 0 && viewer.changes(before, recorder.state).length === 0;
  const [because, head] = [
    whyItRepeats(question.program, ending, returns) + (returns ? "" : howRoundsDiffer(ending)),
    loopHead(question.program, counterexample, before),
  ];
  const neglected = neglectedThreads(question, instance, replayed);
  const remarks = [
    ...(property.ends ? hangs(program, instance, replayed) : blame(question, instance, counterexample)),
    ...unfairness(question, neglected),
    ...overflow(question, counterexample),
  ];
  return {
    ...opening,
    loop: { steps, because, ...(head && { head }) },
    ...(remarks.length > 0 && { remarks }),
    ...(neglected.length > 0 && { neglected }),
  };
}
