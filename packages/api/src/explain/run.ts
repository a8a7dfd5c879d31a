import { type Counterexample, isRepetition, type RunEvent, replay } from "@proofspace/certificate";
import { at, isConstant, isTrue, type Spelling, showFormula, type Valuation } from "@proofspace/logic";
import { type Program, type Question, splitName } from "@proofspace/program";
import type { Run, RunStep, Value } from "../result.ts";
import { locationLines, locationNames } from "./locations.ts";
import { loopHead } from "./loop-head.ts";
import { blame, neglectedThreads, unfairness } from "./remarks.ts";
import { counted, listed, spellingOf } from "./words.ts";

/** A run on no fixed cycle is shown for this many moves. */
const MOVES_SHOWN = 4;

/** Follows a replay, and tells what each event changes. */
class Recorder {
  private readonly spelling: Spelling;

  constructor(
    private readonly program: Program,
    public state: Valuation,
  ) {
    this.spelling = spellingOf(program, String);
  }

  value([indexed, number]: readonly [string, bigint | undefined]): Value {
    const { base: name, thread } = splitName(indexed);
    const value = number === undefined ? "?" : this.spelling.isBoolean?.(name) ? `${number !== 0n}` : `${number}`;
    return thread === undefined || this.program.threads === 1
      ? { name, value }
      : { name, thread: Number(thread), value };
  }

  private moveTo(state: Valuation): Value[] {
    const changed = [...new Set([...state.keys(), ...this.state.keys()])].filter(
      (name) => this.state.get(name) !== state.get(name),
    );
    this.state = state;
    return changed.map((name) => this.value([name, state.get(name)]));
  }

  steps(events: readonly RunEvent[]): RunStep[] {
    return events.flatMap((event): RunStep[] => {
      if (event.kind === "step") {
        const { thread, step } = event;
        const { position, text, labels = [] } = step;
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

/** A checked counterexample as a run with threads, source lines and values. */
export function explainRun(question: Question, counterexample: Counterexample): Run {
  const { ending, threads } = counterexample;
  const replayed = replay(question, counterexample, ending.kind === "recurrence" ? MOVES_SHOWN : 1);
  const recorder = new Recorder(question.program, replayed.initial);
  const initial = [...replayed.initial].map((entry) => recorder.value(entry));
  const stem = recorder.steps(replayed.stem);
  if (ending.kind === "failure") return { threads, initial, stem };
  const before = recorder.state;
  const steps = recorder.steps(replayed.rounds.flat());
  const returns = steps.length > 0 && [...before].every(([name, value]) => recorder.state.get(name) === value);
  const [because, head] = [
    whyItRepeats(question.program, ending, returns) + (returns ? "" : howRoundsDiffer(ending)),
    loopHead(question.program, counterexample, before),
  ];
  const neglected = neglectedThreads(question, threads, replayed);
  const remarks = [...blame(question, counterexample), ...unfairness(question, neglected)];
  return {
    threads,
    initial,
    stem,
    loop: { steps, because, ...(head && { head }) },
    ...(remarks.length > 0 && { remarks }),
    ...(neglected.length > 0 && { neglected }),
  };
}
