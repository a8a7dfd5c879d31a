import type { Evidence } from "@proofspace/certificate";
import { at, uniqueBy } from "@proofspace/logic";
import { type Engine, type Outcome, type Queue, type Search, type StopReason, stopped } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { checkTask } from "./check.ts";

export type Verdict =
  | { readonly kind: "checked"; readonly evidence: Evidence; readonly obligations: number; readonly question: Question }
  /** Every engine has given up, each for its reason. */
  | { readonly kind: "unknown"; readonly reasons: readonly StopReason[] };

/** Runs the engines side by side, until the checker accepts what one of them finds. */
export async function race(engines: readonly Engine[], terms: Omit<Search, "run">, queue: Queue): Promise<Verdict> {
  const mishap = (text: string): Verdict => {
    terms.report({ kind: "warning", text });
    return { kind: "unknown", reasons: [{ kind: "fault", text }] };
  };

  const attempt = async (engine: Engine): Promise<Verdict> => {
    const search: Search = { ...terms, run: queue.lane() };
    const outcome = await engine(search);
    if (outcome.kind === "unknown") return { kind: "unknown", reasons: [outcome.reason] };
    const { evidence, question = search.question } = outcome;
    search.report({ kind: "phase", phase: "checking" });
    const judgement = await search.run(checkTask, { question, evidence });
    if (judgement?.kind === "valid") return { kind: "checked", evidence, obligations: judgement.obligations, question };
    const what = evidence.kind === "counterexample" ? "a counterexample" : `a proof (${evidence.kind})`;
    if (judgement?.kind === "invalid") return mishap(`the checker rejected ${what}: ${judgement.cause}`);
    return mishap(`${what} could not be checked: ${judgement?.cause ?? "its task was lost"}`);
  };

  const attempts = engines.map((engine) =>
    attempt(engine).catch((error) => mishap(`a search failed: ${String(error)}`)),
  );
  const verdict = await new Promise<Verdict>((resolve) => {
    for (const each of attempts) void each.then((found) => found.kind === "checked" && resolve(found));
    void Promise.all(attempts).then((all) => {
      const reasons = all.flatMap((each) => (each.kind === "unknown" ? each.reasons : []));
      resolve({ kind: "unknown", reasons: uniqueBy(reasons, ({ text }) => text) });
    });
  });
  queue.close();
  return verdict;
}

/** The first evidence that either search finds, or the reasons of both. */
export function either(first: Promise<Outcome>, second: Promise<Outcome>): Promise<Outcome> {
  const orElse = async (one: Promise<Outcome>) => ((await one).kind === "evidence" ? one : both());
  const both = async (): Promise<Outcome> => {
    const outcomes = await Promise.all([first, second]);
    const reasons = outcomes.flatMap((outcome) => (outcome.kind === "unknown" ? outcome.reason : []));
    const text = reasons.map((reason) => reason.text).join("; ");
    return outcomes.find(({ kind }) => kind === "evidence") ?? stopped(at(reasons, 0).kind, text);
  };
  return Promise.race([orElse(first), orElse(second)]);
}
