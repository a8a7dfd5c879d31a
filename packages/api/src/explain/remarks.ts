import { actionsOf, type Counterexample, interpretationOf, type Replay, type RunEvent } from "@proofspace/certificate";
import { evaluate, range, type Valuation, variablesOf } from "@proofspace/logic";
import {
  type Binding,
  type Instance,
  type Lasso,
  type Question,
  type Sentence,
  satisfies,
  threadsOf,
} from "@proofspace/program";
import { showSentence } from "./property.ts";
import { listed } from "./words.ts";

type Holds = (sentence: Sentence, binding: Binding) => boolean;

/** The part of a false sentence that is to blame, with the threads for which it is false. */
function culprit(
  sentence: Sentence,
  binding: Binding,
  among: (kind?: number) => number[],
  holds: Holds,
): [Sentence, Binding] {
  if (sentence.kind === "implies") return culprit(sentence.right, binding, among, holds);
  if (sentence.kind === "and") {
    return culprit(holds(sentence.left, binding) ? sentence.right : sentence.left, binding, among, holds);
  }
  if (sentence.kind !== "forall") return [sentence, binding];
  const bindings = among(sentence.of).map((thread) => new Map(binding).set(sentence.thread, thread));
  const failing = bindings.find((each) => !holds(sentence.body, each));
  return failing ? culprit(sentence.body, failing, among, holds) : [sentence, binding];
}

/** `G F p` or `G (q -> F p)`: something must happen again and again. */
function isResponse(sentence: Sentence): boolean {
  if (sentence.kind !== "G") return false;
  return (sentence.body.kind === "implies" ? sentence.body.right : sentence.body).kind === "F";
}

/** Names the threads for which the claim fails. */
export function blame(question: Question, { threads, kinds }: Instance, counterexample: Counterexample): string[] {
  const [{ program, property }, { stem, ending }] = [question, counterexample];
  if (property.kind !== "temporal" || ending.kind !== "loop" || threads === 1) return [];
  const lasso: Lasso = { threads, stem: actionsOf(stem), loop: actionsOf(ending.actions) };
  const given = interpretationOf(question, counterexample);
  const holds: Holds = (sentence, binding) => satisfies(lasso, sentence, { ...given, binding });
  const [part, binding] = culprit(property.sentence, new Map(), (of) => threadsOf({ of }, threads, kinds), holds);
  const [only, ...others] = binding.values();
  if (only === undefined) return [];
  const text = `\`${showSentence(part, program.kinds)}\` is false`;
  if (others.length === 0 && isResponse(part)) return [`Thread ${only} starves: ${text} of it.`];
  return [`${text} with ${listed([...binding].map(([name, thread]) => `thread ${thread} as \`${name}\``))}.`];
}

export function stepsIn(events: readonly RunEvent[]): Extract<RunEvent, { kind: "step" }>[] {
  return events.flatMap((event) => (event.kind === "step" ? event : stepsIn(event.firstRound)));
}

/** Whether the sentence speaks of `step(i)`, as `fair` does. Its author has then thought about the scheduler. */
function mentionsScheduler(sentence: Sentence): boolean {
  if (sentence.kind === "takes") return sentence.text === `step(${sentence.thread})`;
  if ("body" in sentence) return mentionsScheduler(sentence.body);
  const parts = sentence.kind !== "same" && "left" in sentence ? [sentence.left, sentence.right] : [];
  return parts.some(mentionsScheduler);
}

/** The threads that have no turn in the loop, and would not just idle if they had one. None if the claim assumes fairness. */
export function neglectedThreads(
  { program, property }: Question,
  instance: Instance,
  { stem, rounds }: Replay,
): number[] {
  const loop = stepsIn(rounds.flat());
  if (loop.length === 0 || mentionsScheduler(property.sentence)) return [];
  const [indexer, before] = [instance.indexer, stepsIn(stem)];
  const mayIdle = (thread: number, state: Valuation) => {
    const location = before.findLast((event) => event.thread === thread)?.step.target;
    return program.steps.some(({ source, kind, guard }) => {
      if (kind !== "idle" || source !== (location ?? instance.entries[thread - 1])) return false;
      const own = indexer.formula(guard, thread);
      return [...variablesOf(own)].every((name) => !name.startsWith("?")) && evaluate(own, state);
    });
  };
  return range(instance.threads, 1).filter((thread) =>
    loop.every((event) => event.thread !== thread && !mayIdle(thread, event.state)),
  );
}

/** Says that a run is unfair to these threads, and what to claim in order to rule it out. */
export function unfairness({ property }: Question, neglected: readonly number[]): string[] {
  if (neglected.length === 0) return [];
  const who =
    neglected.length === 1 ? `thread ${neglected} never moves` : `threads ${listed(neglected.map(String))} never move`;
  const remedy =
    property.kind === "termination" ? "state `fair -> forall i. F done(i)`" : "begin the claim with `fair ->`";
  return [`This run is unfair: ${who} again. To judge only fair runs, ${remedy}.`];
}
