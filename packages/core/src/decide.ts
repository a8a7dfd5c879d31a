import { isTrue } from "@proofspace/logic";
import type { Engine, Scheduler, Search } from "@proofspace/pool";
import { MEMORY_SAFETY } from "@proofspace/program";
import {
  type Blocking,
  blockingTask,
  explicitSearch,
  mayBlock,
  vacuityTask,
  withFewestThreads,
} from "@proofspace/refute";
import { race, type Verdict } from "./race.ts";
import { memorySafety, rereadingEngines } from "./rereading.ts";
import { enginesFor } from "./strategy.ts";

/** A run with fewer threads is easier to read. The explicit search finds the least by itself. */
function preferringFewThreads(engine: Engine): Engine {
  if (engine === explicitSearch) return engine;
  return async (search) => {
    const outcome = await engine(search);
    if (outcome.kind !== "evidence" || outcome.evidence.kind !== "counterexample") return outcome;
    return { ...outcome, evidence: await withFewestThreads(search, outcome.evidence) };
  };
}

/** Races the engines on a question and announces the verdict. It then warns of a YES that may be vacuous, and gives the runs in which threads are stuck. */
export async function decide(
  terms: Omit<Search, "run">,
  scheduler: Scheduler,
  announce: (verdict: Verdict) => void,
): Promise<readonly Blocking[]> {
  const { question } = terms;
  const verdict = await race(
    [...enginesFor(terms).map(preferringFewThreads), ...rereadingEngines(terms)],
    terms,
    scheduler.open(),
  );
  const proved = verdict.kind === "checked" && verdict.evidence.kind !== "counterexample";
  const mayBeVacuous =
    proved && !question.property.ends && (question.property.kind === "temporal" || !isTrue(question.program.initial));
  const doubt = mayBeVacuous ? scheduler.open().lane()(vacuityTask, { question }) : undefined;
  const stuck = proved && mayBlock(question) ? scheduler.open().lane()(blockingTask, { question }) : undefined;
  // The tasks are on their way to a worker before the verdict is put into words.
  await scheduler.dispatched();
  announce(verdict);
  if (proved && terms.reread && verdict.question.program.assumes.includes(MEMORY_SAFETY)) {
    const better = await race([memorySafety], terms, scheduler.open());
    if (better.kind === "checked") announce(better);
  }
  const text = await doubt;
  if (text !== undefined) terms.report({ kind: "warning", text });
  return (await stuck) ?? [];
}
