import type { Buchi } from "@proofspace/certificate";
import { at, type Formula, formulaKey, not, type Term } from "@proofspace/logic";
import { type Search, stopped, TASK_LOST } from "@proofspace/pool";
import type { Lasso, Letter } from "@proofspace/program";
import { type Batch, describeLasso, type Method } from "../algorithm/loop.ts";
import { BRIEF_ROUNDS, BRIEF_SAMPLING_WORK, MAX_GOAL_SPLITS, SAMPLING_WORK } from "../budgets.ts";
import type { Subject } from "./goals.ts";
import { Knowledge } from "./knowledge.ts";
import { type Proved, proveTask } from "./prove.ts";
import { type GoalLasso, sampleTask } from "./sample.ts";
import { trimRuleTask } from "./trim.ts";

/** The rule that closes a goal; or a condition on which the goal must be split first. */
export type Closing = Buchi | { readonly rule: "split"; readonly condition: Formula };

interface Lesson extends Proved {
  readonly lasso: GoalLasso;
}

export interface Terms {
  /** Whether the goal's entries are the program's start, so that its lassos can be counterexamples. */
  readonly fromStart?: boolean;
  /** The conditions on which the goal has been split. */
  readonly splits?: readonly Formula[];
  /** Whether to give up early, so as not to keep the workers from a search for counterexamples. */
  readonly brief?: boolean;
  /** Told each linear rank that is found, over the goal's variables. */
  readonly onRank?: (rank: Term) => void;
}

/** The Büchi rule's part in Algorithm 1, for one goal. */
export class BuchiMethod implements Method<GoalLasso, Lesson, Closing> {
  private readonly knowledge: Knowledge;
  private horizon = 1000;
  private round = 0;
  private condition: Formula | undefined;

  constructor(
    private readonly search: Search,
    private readonly subject: Subject,
    private readonly terms: Terms,
  ) {
    this.knowledge = new Knowledge(subject.alphabet.letters.length);
  }

  async sample(variety: number): Promise<Batch<GoalLasso, Closing>> {
    const { knowledge, condition, horizon } = this;
    if (condition) return { kind: "covered", proof: { rule: "split", condition } };
    if (this.terms.brief && (variety > 0 || ++this.round > BRIEF_ROUNDS)) {
      return stopped("budget", "a brief search by lassos left some");
    }
    const { goal, alphabet } = this.subject;
    const budget = this.terms.brief ? BRIEF_SAMPLING_WORK : SAMPLING_WORK;
    const sampled = await this.search.run(sampleTask, {
      goal,
      alphabet,
      rule: knowledge.rule,
      horizon,
      variety,
      budget,
    });
    if (!sampled || "reason" in sampled) {
      return sampled ? stopped("budget", sampled.reason) : TASK_LOST;
    }
    for (const triple of sampled.triples) knowledge.addTriple(triple);
    this.horizon = sampled.horizon;
    const { lassos } = sampled;
    if (lassos.length > 0) return { kind: "lassos", lassos };
    const { rule } = knowledge;
    return { kind: "covered", proof: (await this.search.run(trimRuleTask, { goal, alphabet, rule })) ?? rule };
  }

  async prove(lasso: GoalLasso, effort: number) {
    if (this.terms.brief && effort > 0) return undefined;
    const { goal, alphabet } = this.subject;
    const [stem = [], loop = []] = this.words(lasso).map((word) => word.map((letter) => at(alphabet.letters, letter)));
    const found = await this.search.run(proveTask, {
      question: this.search.question,
      lasso: { variables: goal.variables, finite: this.subject.finite, stem, loop, known: lasso.known },
      nodes: [at(goal.entries, lasso.entry), ...lasso.stem.map((edge) => at(goal.edges, edge))].map(
        ({ target }) => target,
      ),
      trace: this.terms.fromStart ? this.trace(lasso) : undefined,
      effort,
    });
    return found?.kind === "proved" ? ({ kind: "proved", lesson: { ...found, lasso } } as const) : found;
  }

  learn({ argument, hints, lasso }: Lesson): boolean {
    if (argument.kind === "cases") {
      const { splits = [] } = this.terms;
      const done = new Set(splits.flatMap((split) => [split, not(split)]).map(formulaKey));
      if (splits.length < MAX_GOAL_SPLITS)
        this.condition ??= argument.cases.find((when) => !done.has(formulaKey(when)));
      return this.condition !== undefined;
    }
    if (argument.kind === "ranked" && argument.phases.length === 1) this.terms.onRank?.(at(argument.phases, 0));
    for (const hint of hints) this.knowledge.addPredicates(hint);
    return this.knowledge.learn(argument, ...this.words(lasso));
  }

  size(): number {
    return this.knowledge.rule.triples.length;
  }

  keyOf(lasso: GoalLasso): string {
    return this.words(lasso).join("$");
  }

  describe(lasso: GoalLasso): string {
    return describeLasso(this.search.question.program, this.trace(lasso));
  }

  private words({ entry, stem, loop }: GoalLasso): [stem: number[], loop: number[]] {
    const { entries, edges } = this.subject.alphabet;
    return [[at(entries, entry), ...stem.map((edge) => at(edges, edge))], loop.map((edge) => at(edges, edge))];
  }

  private trace({ stem, loop }: GoalLasso): Lasso {
    const { goal, steps } = this.subject;
    const letters = (edges: readonly number[]): Letter[] =>
      edges.flatMap((edge) => at(goal.edges, edge).moves).map(({ thread, arc }) => ({ thread, step: at(steps, arc) }));
    return { threads: goal.tracked, stem: letters(stem), loop: letters(loop) };
  }
}
