import type { Preparation } from "@proofspace/certificate";
import { at, range, type Term } from "@proofspace/logic";
import { type Outcome, type Search, stopped } from "@proofspace/pool";
import { isSafety, kindsOf } from "@proofspace/program";
import { MAX_PRODUCT, MAX_WHOLE } from "../budgets.ts";
import { type PruningTask, pruneQuestion } from "../driver.ts";
import type { Richness } from "../invariants/shapes.ts";
import { describerOfGoals } from "../sequential.ts";
import type { Unfinished } from "../tactic.ts";
import { type Prepared, plainly, prepareTask, trimTask, withCases, withFacts } from "./tasks.ts";

/** Invariants of some richness, and then pruning in each of some ways up to an effort. */
interface Stage {
  readonly richness: Richness;
  readonly ways: readonly (readonly [PruningTask, maxEffort: number])[];
}

export const FIRST_STAGES: readonly Stage[] = [{ richness: 0, ways: [[plainly, 0]] }];
export const LATER_STAGES: readonly Stage[] = [
  {
    richness: 1,
    ways: [
      [withFacts, 1],
      [withCases, 0],
    ],
  },
  {
    richness: 2,
    ways: [
      [withFacts, 3],
      [withCases, 2],
    ],
  },
];

/** Prunes one question, stage by stage. */
export class Pruner {
  /** Ranks that the lasso loop has offered. */
  readonly hints: Term[] = [];
  unfinished: Unfinished | undefined;
  private ending = stopped("exhausted", "");
  private hintsAtLastStage = 0;
  private prepared: Prepared;

  constructor(private readonly search: Search) {
    this.prepared = { splits: [], tallies: [], invariants: [], places: search.question.program.locations.map(() => 0) };
  }

  get hasNewHints(): boolean {
    return this.hints.length > this.hintsAtLastStage;
  }

  /**
   * An environment is far cheaper than a product, but two threads often run different code, and then it shows too
   * little.
   */
  private trackings(): Pick<Preparation, "tracking" | "whole">[] {
    const { program, property } = this.search.question;
    const sizes = kindsOf(program).map(({ count }, kind) =>
      count === "any" ? Number.POSITIVE_INFINITY : this.prepared.places.filter((of) => of === kind).length ** count,
    );
    const sizeOf = (kinds: readonly number[]) => kinds.reduce((size, kind) => size * at(sizes, kind), 1);
    const fixed = range(sizes.length).filter((kind) => Number.isFinite(sizes[kind]));
    const [all, witnesses] = [{ tracking: "all" }, { tracking: "witnesses" }] as const;
    if (program.threads === 1) return [all];
    const first = isSafety(property) ? [{ tracking: "none" } as const] : [];
    if (sizeOf(range(sizes.length)) <= MAX_PRODUCT)
      return [...first, ...(program.threads === 2 ? [all, witnesses] : [witnesses, all])];
    const isWhole = program.threads === "any" && fixed.length > 0 && sizeOf(fixed) <= MAX_WHOLE;
    return [...first, witnesses, ...(isWhole ? [{ ...witnesses, whole: fixed }] : [])];
  }

  private async prune(preparation: Preparation, task: PruningTask, maxEffort: number): Promise<Outcome | undefined> {
    const { search, hints } = this;
    const describe = describerOfGoals(search.question, preparation);
    const pruned = await pruneQuestion(search, preparation, task, {
      maxEffort,
      hints,
      eager: true,
      onRound: (open) => {
        this.ending = stopped("exhausted", describe(open));
        search.report({ kind: "left", topic: "pruning", text: this.ending.reason.text });
      },
    });
    if (pruned.kind === "unknown") this.ending = pruned;
    if (pruned.kind === "open" && preparation.tracking !== "none")
      this.unfinished ??= { preparation, sketch: pruned.sketch };
    if (pruned.kind !== "proved") return undefined;
    const { proof } = pruned;
    const trimmed =
      proof.invariants.length > 0 ? await search.run(trimTask, { question: search.question, proof }) : proof;
    return { kind: "evidence", evidence: trimmed ?? proof };
  }

  async run(stages: readonly Stage[]): Promise<Outcome> {
    const { search } = this;
    for (const { richness, ways } of stages) {
      this.hintsAtLastStage = this.hints.length;
      search.report({ kind: "phase", phase: "finding invariants" });
      this.prepared = (await search.run(prepareTask, { question: search.question, richness })) ?? this.prepared;
      search.report({ kind: "phase", phase: "pruning" });
      const { places: _, ...inferred } = this.prepared;
      for (const [task, maxEffort] of ways) {
        for (const tracking of this.trackings()) {
          const outcome = await this.prune({ ...inferred, ...tracking }, task, maxEffort);
          if (outcome) return outcome;
        }
      }
    }
    return this.ending;
  }
}
