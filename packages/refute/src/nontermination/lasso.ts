import type { Counterexample } from "@proofspace/certificate";
import { at, Random } from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import { featuresOf, Indexer, isSafety, type Lasso, type Letter, type Question, satisfies } from "@proofspace/program";
import { concatenate, stepPath } from "./path.ts";
import { candidateCycle, Refuter } from "./refuter.ts";
import type { Trace } from "./trace.ts";
import { plainlyEnds } from "./transient.ts";

/** In order: how many rounds the stem takes over, and how many rounds make the loop. Each effort tries two more. */
const UNROLLINGS = [
  { warmUp: 0, period: 1 },
  { warmUp: 2, period: 1 },
  { warmUp: 2, period: 2 },
  { warmUp: 8, period: 1 },
  { warmUp: 8, period: 3 },
  { warmUp: 32, period: 2 },
  { warmUp: 32, period: 4 },
];

/**
 * A checked counterexample that follows the lasso's trace, if the plug-ins up to this effort find that it can run
 * for ever. The loop must bring every thread back to its location.
 */
export function refuteLasso(
  question: Question,
  lasso: Lasso,
  bench: Workbench,
  effort = 0,
): Counterexample | undefined {
  const { program, property } = question;
  const letters = [...lasso.stem, ...lasso.loop];
  if (letters.some(({ step }) => at(program.steps, step).approximates !== undefined)) return undefined;
  if (isSafety(property) || featuresOf(question).some((feature) => feature !== "arrays")) return undefined;
  if (satisfies(lasso, property.sentence)) return undefined;
  const refuter = new Refuter(question, lasso.threads, bench, new Random());
  const indexer = new Indexer(program);
  const pathsOf = (word: readonly Letter[]) => word.map((letter) => stepPath(program, indexer, letter));
  const loop = concatenate(pathsOf(lasso.loop));
  if (!loop || plainlyEnds(loop)) return undefined;
  const stem = pathsOf(lasso.stem).reduce((trace, path) => trace?.follow(path), refuter.start());
  const traces: Trace[] = stem ? [stem] : [];
  for (const { warmUp, period } of UNROLLINGS.slice(0, 3 + 2 * effort)) {
    while (traces.length <= warmUp) {
      const longer = traces.at(-1)?.follow(loop);
      if (!longer) return undefined;
      traces.push(longer);
    }
    const cycle = concatenate(Array.from({ length: period }, () => loop));
    const counterexample = cycle && refuter.refute(traces, candidateCycle(cycle), effort);
    if (counterexample) return counterexample;
  }
  return undefined;
}
