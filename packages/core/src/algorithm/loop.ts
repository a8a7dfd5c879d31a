import type { Counterexample } from "@proofspace/certificate";
import { at } from "@proofspace/logic";
import { type Search, type Stopped, stopped } from "@proofspace/pool";
import type { Lasso, Letter, Program } from "@proofspace/program";
import { MAX_FRUITLESS_ROUNDS, MAX_LASSO_EFFORT } from "../budgets.ts";

export interface Refuted {
  readonly kind: "refuted";
  readonly counterexample: Counterexample;
}

export type Ending<Proof> = { readonly kind: "covered"; readonly proof: Proof } | Refuted | Stopped;

export type Batch<Sample, Proof> = { readonly kind: "lassos"; readonly lassos: readonly Sample[] } | Ending<Proof>;

/** What a proof rule brings to Algorithm 1. It holds the basis, and does its heavy work in tasks. */
export interface Method<Sample, Lesson, Proof> {
  /** Lassos that the basis does not cover, if there are any. A higher `variety` asks for other ones. */
  sample(variety: number): Promise<Batch<Sample, Proof>>;
  /** Gives nothing if the plug-ins up to this effort can neither prove the lasso nor refute it. */
  prove(
    lasso: Sample,
    effort: number,
  ): Promise<{ readonly kind: "proved"; readonly lesson: Lesson } | Refuted | undefined>;
  /** Adds a lasso's proof to the basis. False if nothing in it was new. */
  learn(lesson: Lesson): boolean;
  /** The number of triples in the basis. */
  size(): number;
  /** Equal for lassos that have the same proofs. */
  keyOf(lasso: Sample): string;
  describe(lasso: Sample): string;
}

/** The paper's Algorithm 1, a batch at a time. An undecided lasso is set aside, and tried harder if it comes back. */
export async function algorithmOne<Sample, Lesson, Proof>(
  search: Search,
  method: Method<Sample, Lesson, Proof>,
): Promise<Ending<Proof>> {
  const nextEffort = new Map<string, number>();
  let [proved, fruitless, left] = [0, 0, ""];
  while (fruitless < MAX_FRUITLESS_ROUNDS) {
    const sampled = await method.sample(fruitless);
    if (sampled.kind !== "lassos") return sampled;
    const attempts = sampled.lassos.flatMap((lasso) => {
      const effort = nextEffort.get(method.keyOf(lasso)) ?? 0;
      nextEffort.set(method.keyOf(lasso), effort + 1);
      return effort > MAX_LASSO_EFFORT ? [] : [method.prove(lasso, effort).then((finding) => ({ lasso, finding }))];
    });
    fruitless++;
    for (const { lasso, finding } of await Promise.all(attempts)) {
      if (finding?.kind === "refuted") return finding;
      if (finding && method.learn(finding.lesson)) [proved, fruitless] = [proved + 1, 0];
      else left = `no proof was found for the lasso ${method.describe(lasso)}`;
    }
    search.report({ kind: "lassos", proved, basis: method.size() });
    search.report({ kind: "left", topic: "lassos", text: left });
  }
  return stopped("exhausted", left);
}

/** The most letters of a stem or a loop that a report shows. */
const SHOWN_LETTERS = 12;

/** A lasso in the paper's notation, for a report of what is left. */
export function describeLasso({ steps }: Program, { threads, stem, loop }: Lasso): string {
  const show = (word: readonly Letter[]) => {
    const letters = word.map(({ thread, step }) => `<${at(steps, step).text}${threads > 1 ? ` : ${thread}` : ""}>`);
    return letters.length > SHOWN_LETTERS ? ["…", ...letters.slice(-SHOWN_LETTERS)] : letters;
  };
  return [...show(stem), "$", ...show(loop)].join(" ");
}
