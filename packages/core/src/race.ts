import type { Evidence } from "@proofspace/certificate";
import { checkTask } from "./check.ts";
import { type Queue, SearchOver } from "./pool/scheduler.ts";
import type { Engine, Search } from "./search.ts";

export type Verdict =
  | { readonly kind: "checked"; readonly evidence: Evidence; readonly obligations: number }
  /** Every engine has given up, each for its reason. */
  | { readonly kind: "unknown"; readonly reasons: readonly string[] };

/** Runs the engines side by side, until the checker accepts what one of them finds. */
export async function race(engines: readonly Engine[], terms: Omit<Search, "run">, queue: Queue): Promise<Verdict> {
  const mishap = (text: string): Verdict => {
    terms.report({ kind: "warning", text });
    return { kind: "unknown", reasons: [text] };
  };

  const attempt = async (engine: Engine): Promise<Verdict> => {
    const search: Search = { ...terms, run: queue.lane() };
    const outcome = await engine(search);
    if (outcome.kind === "unknown") return { kind: "unknown", reasons: [outcome.reason] };
    const { evidence } = outcome;
    search.report({ kind: "phase", phase: "checking" });
    const judgement = await search.run(checkTask, { question: search.question, evidence });
    if (judgement?.kind === "valid") return { kind: "checked", evidence, obligations: judgement.obligations };
    const what = evidence.kind === "counterexample" ? "a counterexample" : `a proof (${evidence.kind})`;
    if (judgement?.kind === "invalid") return mishap(`the checker rejected ${what}: ${judgement.cause}`);
    return mishap(`${what} could not be checked: ${judgement?.cause ?? "its task was lost"}`);
  };

  const attempts = engines.map((engine) =>
    attempt(engine).catch(
      (error): Verdict =>
        error instanceof SearchOver ? { kind: "unknown", reasons: [] } : mishap(`a search failed: ${String(error)}`),
    ),
  );
  const verdict = await new Promise<Verdict>((resolve) => {
    for (const each of attempts) void each.then((found) => found.kind === "checked" && resolve(found));
    void Promise.all(attempts).then((all) => {
      const reasons = all.flatMap((each) => (each.kind === "unknown" ? each.reasons : []));
      resolve({ kind: "unknown", reasons: [...new Set(reasons)] });
    });
  });
  queue.close();
  return verdict;
}
