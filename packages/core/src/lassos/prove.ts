import { type Path, pathCondition } from "@proofspace/analysis";
import type { Counterexample } from "@proofspace/certificate";
import { and, at, FALSE, type Formula, isFalse, not, range } from "@proofspace/logic";
import type { Task, Workbench } from "@proofspace/pool";
import { assume, domainOf, Indexer, type Lasso, type Question, stepsOf } from "@proofspace/program";
import { type IndexedCommand, transitionOf, wordOf } from "@proofspace/qpa";
import { coversLasso } from "@proofspace/qpa/search";
import { lassoProblem } from "@proofspace/ranking";
import { failingRun, refuteLasso } from "@proofspace/refute";
import { interpolate } from "../algorithm/interpolants.ts";
import type { Refuted } from "../algorithm/loop.ts";
import { lassoWorkAt } from "../budgets.ts";
import { type FoundRank, fallOf, GrowingBasis, type Lesson, type ProofStep } from "./basis.ts";
import { completed } from "./inclusion.ts";
import { boundedBy, ranksOf, testedTerms } from "./ranks.ts";

export type Verdict = { readonly kind: "proved"; readonly lesson: Lesson } | Refuted | undefined;

interface Input {
  readonly question: Question;
  readonly lasso: Lasso;
  /** What the basis has learnt so far. */
  readonly lessons: readonly Lesson[];
  readonly effort: number;
}

/** The paper's FindInfeasibilityProof. */
class Prover {
  private readonly word: readonly IndexedCommand[];
  /** The initial condition, and then the word. */
  private readonly path: Path;

  constructor(
    private readonly input: Input,
    private readonly bench: Workbench,
  ) {
    const { question, lasso } = input;
    const { program } = question;
    const indexer = new Indexer(program);
    this.word = wordOf(lasso);
    const steps = this.word.map(({ command, thread }) => {
      const transition = transitionOf(program, command, thread, lasso.threads);
      return { ...transition, guard: and(transition.guard, indexer.formula(domainOf(program.variables), thread)) };
    });
    this.path = [assume(indexer.initial(lasso.threads)), ...steps];
  }

  prove(): Verdict {
    const { question, lasso, effort } = this.input;
    const feasible = this.bench.solver.check(pathCondition(this.path));
    if (feasible === "unknown") return undefined;
    if (feasible === "unsat") return this.proved([], this.hoareProof(FALSE));
    if (question.property.kind === "assertions") return refuted(failingRun(question.program, lasso, this.bench.solver));
    const problem = lassoProblem(question.program, lasso);
    const tested = testedTerms(this.path.slice(-lasso.loop.length));
    const guards = stepsOf(question).flatMap(({ id }) =>
      range(lasso.threads, 1).map((thread) => transitionOf(question.program, id, thread, lasso.threads).guard),
    );
    // A rank that needs the stem may hold of the first round only, so it does not excuse the search for a refutation.
    return (
      this.ranked(ranksOf(problem, tested, false, this.bench, effort)) ??
      refuted(refuteLasso(question, lasso, this.bench, Math.min(effort, 2))) ??
      this.ranked(ranksOf(problem, [...tested, ...guards.flatMap(boundedBy)], true, this.bench, effort))
    );
  }

  private proved(ranks: readonly FoundRank[], steps: readonly ProofStep[] | undefined): Verdict {
    return steps && { kind: "proved", lesson: { ranks, steps } };
  }

  /** If the vocabulary that comes with the ranks has a proof of the lasso, then no further assertion is brought in. */
  private ranked(ranks: readonly FoundRank[]): Verdict {
    if (ranks.length === 0) return undefined;
    const { question, lasso, lessons } = this.input;
    const { solver } = this.bench;
    const { draft } = new GrowingBasis(question.program, [...lessons, { ranks, steps: [] }]);
    if (coversLasso(question, completed(question, draft, solver), lasso, solver)) return this.proved(ranks, []);
    const proofs = fallOf(at(ranks, 0).rank).map((conjunct) => this.hoareProof(conjunct));
    return this.proved(ranks, proofs.includes(undefined) ? undefined : proofs.flatMap((steps) => steps ?? []));
  }

  /** Triples that lead from the initial condition along the word to the goal. */
  private hoareProof(goal: Formula): ProofStep[] | undefined {
    const found = interpolate([...this.path, assume(not(goal))], this.bench, new Set());
    if (!found) return undefined;
    const assertions = [...found.interpolants.slice(1, -2), goal];
    return this.word
      .map((letter, index) => ({ ...letter, pre: at(assertions, index), post: at(assertions, index + 1) }))
      .filter(({ pre }) => !isFalse(pre));
  }
}

function refuted(counterexample: Counterexample | undefined): Verdict {
  return counterexample && { kind: "refuted", counterexample };
}

export const lassoTask: Task<Input, Verdict> = {
  name: "lasso",
  run: (input, bench) => bench.solver.within(lassoWorkAt(input.effort), () => new Prover(input, bench).prove()),
};
