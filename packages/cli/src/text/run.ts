import type { Run, RunStep } from "@proofspace/api";
import { WIDTH } from "./proof.ts";
import { indent, type Style, table, wrap } from "./style.ts";
import { nameOfThread, outcomeOf, showStep, showValues } from "./words.ts";

/** Of a longer stem or loop, the text shows the two ends. */
const MAX_STEPS = 200;

function rowsOf(steps: readonly RunStep[], run: Run): string[][] {
  const threaded = run.threads > 1;
  const rows = steps.map((step) => [
    ...(threaded ? [`thread ${nameOfThread(run, step.thread)}`] : []),
    step.kind === "step" ? `line ${step.line}` : "",
    step.kind === "step" ? showStep(step) : `(${step.text})`,
    showValues(step.changes),
  ]);
  if (rows.length <= MAX_STEPS) return rows;
  const gap = [...(threaded ? [""] : []), "", `(${rows.length - MAX_STEPS} more steps, which --json lists)`];
  return [...rows.slice(0, MAX_STEPS / 2), gap, ...rows.slice(-MAX_STEPS / 2)];
}

export function showRun(run: Run, style: Style): string[] {
  const { initial, stem, loop, remarks = [] } = run;
  const [before, repeated] = [rowsOf(stem, run), rowsOf(loop?.steps ?? [], run)];
  const rows = indent(table([...before, ...repeated]));
  const start = [
    ...wrap(initial.length > 0 ? `Start with ${showValues(initial)}.` : "Start.", WIDTH),
    ...rows.slice(0, before.length),
  ];
  const end = loop
    ? [style.bold("Then for ever:"), ...rows.slice(before.length), ...wrap(loop.because, WIDTH)]
    : [style.bold(outcomeOf(run))];
  return [...start, ...end, ...remarks.flatMap((remark) => wrap(remark, WIDTH))];
}
