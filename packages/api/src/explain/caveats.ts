import type { Blocking } from "@proofspace/core";
import { at } from "@proofspace/logic";
import type { Caveat } from "../result.ts";
import { explainRun } from "./run.ts";
import { counted, showLines, sortedLines } from "./words.ts";

/** Why a YES may say less than it seems to, with the run that shows it. */
export function explainBlocking({ cause, question, run: counterexample }: Blocking): Caveat {
  const { remarks: _, ...run } = explainRun(question, counterexample);
  const scope = question.program.threads === 1 ? "" : ` with ${counted(run.threads, "thread")}`;
  if (cause === "nat") {
    const { line } = at(run.stem, run.stem.length - 1);
    const text = `the step of line ${line} can be blocked${scope}, as it would make a \`nat\` negative. The YES says nothing of what would follow it: declare the variable \`int\` to find out`;
    return { text, run: { ...run, outcome: "The last step cannot be taken." } };
  }
  const { steps } = question.program;
  const isWait = ({ step }: { step: number }) =>
    steps.some(({ source, kind }) => source === at(steps, step).source && kind !== "idle");
  const actions = counterexample.ending.kind === "loop" ? counterexample.ending.actions : [];
  const lines = sortedLines(
    actions.map((each) => ("step" in each && isWait(each) ? at(steps, each.step).position.line : undefined)),
  );
  const advice = cause === "assume" ? "write `await` for `assume`, and " : "";
  const text = `the program can deadlock${scope}, at ${showLines(lines)}. A deadlock is a finite run, so \`${question.property.name}\` holds all the same. To claim that every thread finishes, ${advice}state \`property finishes: fair -> forall i. F done(i)\``;
  return { text, run };
}
