import type { Counterexample } from "@proofspace/certificate";
import { range } from "@proofspace/logic";
import { type Engine, type Search, stopped } from "@proofspace/pool";
import { leastThreads, type Program } from "@proofspace/program";
import { MAX_OPEN_THREADS, TURNS } from "../budgets.ts";
import { type Coverage, probeTask } from "./probe.ts";

const LAST_EFFORT = TURNS.length - 1;

function totalsOf(program: Program): number[] {
  return program.threads === "any" ? range(MAX_OPEN_THREADS, leastThreads(program)) : [program.threads];
}

/** What the searches so far have shown of each thread count. */
class Survey {
  private readonly seen = new Map<number, { readonly coverage: Coverage; readonly effort: number }>();

  constructor(private readonly search: Search) {}

  /** Searches with this many threads, unless that can show nothing new. */
  async probe(threads: number, effort: number): Promise<Counterexample | undefined> {
    const before = this.seen.get(threads);
    if (before && (before.coverage === "all" || before.effort >= effort)) return undefined;
    const found = await this.search.run(probeTask, { question: this.search.question, threads, effort });
    if (typeof found === "object") return found;
    if (found) this.seen.set(threads, { coverage: found, effort });
    return undefined;
  }

  isSettled(threads: number): boolean {
    return this.seen.get(threads)?.coverage === "all";
  }

  /** The counterexample, or one with fewer threads, for which each smaller count gets a search of this effort. */
  async lessen(found: Counterexample, effort: number): Promise<Counterexample> {
    for (const threads of totalsOf(this.search.question.program).filter((total) => total < found.threads)) {
      const smaller = await this.probe(threads, effort);
      if (smaller) return smaller;
    }
    return found;
  }

  /** Says which counts had every run searched, and which only some. */
  summary(): string {
    const counts = [...this.seen.keys()].sort((a, b) => a - b);
    const open = counts.findIndex((threads) => !this.isSettled(threads));
    const upTo = (threads: number | undefined) =>
      `${threads !== 1 && this.search.question.program.threads === "any" ? "up to " : ""}${threads} thread${threads === 1 ? "" : "s"}`;
    const exhaustive = `no violation in any run of ${upTo(open < 0 ? counts.at(-1) : counts[open - 1])}`;
    const bounded = `in a bounded search with ${upTo(counts.at(-1))}`;
    if (counts.length === 0) return "";
    return open < 0 ? exhaustive : open === 0 ? `no violation ${bounded}` : `${exhaustive}, nor ${bounded}`;
  }
}

/** Looks for a violation among concrete runs, with more threads and more work each round. It finds the least count that it can. */
export const explicitSearch: Engine = async (search) => {
  const counts = totalsOf(search.question.program);
  const survey = new Survey(search);
  for (const [effort, turns] of TURNS.entries()) {
    let open = 0;
    for (const threads of counts) {
      const found = await survey.probe(threads, effort);
      if (found) return { kind: "evidence", evidence: await survey.lessen(found, Math.min(effort + 1, LAST_EFFORT)) };
      search.report({ kind: "established", topic: "explicit search", text: survey.summary() });
      if (!survey.isSettled(threads) && ++open === turns) break;
    }
  }
  return stopped("budget", "the search of concrete runs found no violation");
};

/** Tries a violation that was found in another way with fewer threads. */
export function withFewestThreads(search: Search, found: Counterexample): Promise<Counterexample> {
  return new Survey(search).lessen(found, 2);
}
