import type { LassoProof } from "@proofspace/certificate";
import { type Search, stopped } from "@proofspace/pool";
import type { Lasso } from "@proofspace/program";
import type { Batch } from "../algorithm/loop.ts";
import { LASSO_BATCH, MAX_LASSO_THREADS, PASSES } from "../budgets.ts";
import type { Draft } from "./basis.ts";
import { inclusionTask, type Probe } from "./inclusion.ts";

/** The cheapest first. Lassos of a few threads are soon found, but to show that there is none costs more than a proof. */
function probesFor(most: number): Probe[] {
  const sample = (threads: number, budget: number): Probe => ({ kind: "sample", threads, most, budget });
  return [
    sample(1, 200_000),
    sample(2, 200_000),
    { kind: "certify", pairs: false, views: 3, budget: 150_000 },
    { kind: "certify", pairs: true, views: 3, budget: 600_000 },
    sample(3, 100_000),
    { kind: "certify", pairs: true, views: 10, budget: 400_000 },
    sample(MAX_LASSO_THREADS, 100_000),
  ];
}

/** A probe is put off while a cheaper one of its sort has run out of work. */
function waitsFor(probe: Probe, unfinished: readonly Probe[]): boolean {
  const sortOf = (each: Probe) => (each.kind === "sample" ? each.kind : each.pairs);
  return unfinished.some((other) => sortOf(other) === sortOf(probe));
}

function whatIsLeft(open: readonly Probe[]): string {
  const threads = (open.find((probe) => probe.kind === "sample")?.threads ?? MAX_LASSO_THREADS + 1) - 1;
  const covered = threads > 0 ? `the lassos of up to ${threads} thread${threads > 1 ? "s" : ""} are covered, but ` : "";
  return open.some(({ kind }) => kind === "certify")
    ? `${covered}the work ran out in the search for an emptiness certificate`
    : `${covered}no emptiness certificate was found for all thread counts`;
}

/**
 * Lines 2 and 3 of Algorithm 1: an emptiness certificate, or lassos that the basis does not cover. The question is
 * undecidable, so it is probed in several ways with growing budgets. For `variety`, lassos of more thread counts come.
 */
export async function probeInclusion(search: Search, draft: Draft, variety: number): Promise<Batch<Lasso, LassoProof>> {
  const batches: (readonly Lasso[])[] = [];
  let open = probesFor(LASSO_BATCH * (1 + variety));
  for (const factor of PASSES) {
    const unfinished: Probe[] = [];
    for (const probe of open) {
      const futile = waitsFor(probe, unfinished) || (probe.kind === "certify" && batches.length > 0);
      const input = { question: search.question, draft, probe: { ...probe, budget: factor * probe.budget } };
      const probed = futile ? undefined : await search.run(inclusionTask, input);
      if (!probed || probed.kind === "spent") unfinished.push(probe);
      else if (probed.kind === "covered" || probed.kind === "unknown") return probed;
      else if (probed.kind === "lassos") batches.push(probed.lassos);
      if (batches.length > variety) break;
    }
    if (batches.length > 0) return { kind: "lassos", lassos: batches.flat() };
    open = unfinished;
    search.report({ kind: "left", topic: "lassos", text: whatIsLeft(open) });
  }
  return stopped(open.length > 0 ? "budget" : "exhausted", whatIsLeft(open));
}
