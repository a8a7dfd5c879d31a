import { actionsOf } from "@proofspace/certificate";
import type { Task, Workbench } from "@proofspace/pool";
import { countsOf, groundSize, Instance } from "@proofspace/program";
import {
  DIVERGENCE_WORK,
  LARGEST_FORMULA,
  MAX_STATED_THREADS,
  MOST_SHARES,
  PROBE_GROWTH,
  PROBE_WORK,
  WORK_PER_SPELT,
} from "../budgets.ts";
import { refuteLasso } from "../nontermination/lasso.ts";
import { type Finding, firstOf, InstanceSearch, type ProbeInput } from "./instance-search.ts";

export type { Coverage, Finding, ProbeInput } from "./instance-search.ts";

/** With more effort, a search is repeated more often with the inputs that the solver suggests. */
function probeInstance(input: ProbeInput, instance: Instance, work: number, bench: Workbench): Finding {
  for (let suggested: bigint[] = [], repeats = 0; ; repeats++) {
    const searcher = new InstanceSearch(input, instance, bench, suggested);
    const found = searcher.finding(work);
    if (typeof found !== "string" || repeats >= input.effort) return found;
    const solved = searcher.solve(work);
    if (!Array.isArray(solved)) return solved;
    const fresh = [...new Set(solved)].filter((value) => !searcher.machine.sampler.tries(value));
    if (fresh.length === 0) return found;
    suggested = [...suggested, ...fresh];
  }
}

/** Searches each way to share the threads among the kinds. */
export function probe(input: ProbeInput, bench: Workbench): Finding {
  const { question, threads, effort } = input;
  if (threads > MAX_STATED_THREADS || groundSize(question.property.sentence, threads) > LARGEST_FORMULA)
    return "bounded";
  const program = question.program.kinds ? question.program : { ...question.program, threads };
  const shares = countsOf(program, threads);
  const work = (PROBE_WORK * PROBE_GROWTH ** effort) / Math.sqrt(shares.length);
  const found = firstOf(shares.slice(0, MOST_SHARES), (counts) => {
    // Spelling out the sentence and the steps for each thread is work too.
    bench.solver.charge(
      WORK_PER_SPELT * (groundSize(question.property.sentence, threads) + program.steps.length) * threads,
    );
    const search = () => probeInstance(input, new Instance(program, counts), work, bench);
    return bench.solver.within(8 * work + 2 * DIVERGENCE_WORK, search) ?? "bounded";
  });
  return typeof found === "string" && shares.length > MOST_SHARES ? "bounded" : found;
}

export const probeTask: Task<ProbeInput, Finding> = {
  name: "probe",
  run(input, bench) {
    const found = probe(input, bench);
    if (!bench.plugins.exclusive || typeof found === "string" || found.ending.kind !== "loop") return found;
    // A state that returns is a recurrent set too, so a plug-in must find one on this lasso.
    const [stem, loop] = [actionsOf(found.stem), actionsOf(found.ending.actions)];
    return refuteLasso(input.question, { threads: found.threads, stem, loop }, bench, input.effort) ?? "bounded";
  },
};
