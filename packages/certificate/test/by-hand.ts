import {
  applyRule,
  type Edge,
  type Goal,
  type Invariant,
  initialGoals,
  type Node,
  obligationsOf,
  type Preparation,
  type PruningProof,
  type Rule,
  Setting,
} from "@proofspace/certificate";
import { at, FALSE, parseFormula, parseTerm, Rejection, TRUE } from "@proofspace/logic";
import { outgoing, type Question } from "@proofspace/program";
import { withBench } from "../../core/test/inline.ts";

/** Finds things in a question by the text of its steps, so that a proof need not spell out their numbers. */
export class Author {
  private readonly setting: Setting;

  constructor(
    private readonly question: Question,
    private readonly splits: Preparation["splits"] = [],
  ) {
    this.setting = new Setting(question, { tracking: "witnesses", splits, invariants: [] });
  }

  private matches(arc: number, text: RegExp): boolean {
    return text.test(at(this.question.program.steps, at(this.setting.graph.arcs, arc).step).text);
  }

  arcs(text: RegExp): number[] {
    return [...this.setting.graph.arcs.keys()].filter((arc) => this.matches(arc, text));
  }

  /** The places from which such a step leaves. */
  before(text: RegExp): number[] {
    return [...new Set(this.arcs(text).map((arc) => at(this.setting.graph.arcs, arc).source))];
  }

  /** The number of threads at those places, as text. */
  count(text: RegExp): string {
    return this.before(text)
      .map((place) => `#${place}`)
      .join(" + ");
  }

  get everywhere(): number[] {
    return [...this.setting.graph.places.keys()];
  }

  private takes(text: RegExp, thread?: number) {
    return ({ moves }: Edge) =>
      moves.some((move) => this.matches(move.arc, text) && move.thread === (thread ?? move.thread));
  }

  private edges(goal: Goal, test: (edge: Edge) => boolean): number[] {
    return [...goal.edges.keys()].filter((edge) => test(at(goal.edges, edge)));
  }

  /** Claims that such steps cannot be taken. */
  impossible(text: RegExp, where: (source: Node) => boolean = () => true): Line {
    return (goal) => {
      const edges = this.edges(goal, (edge) => this.takes(text)(edge) && where(at(goal.nodes, edge.source)));
      return { rule: "divide", edges: edges.map((edge) => ({ edge, cases: [] })) };
    };
  }

  /** Claims that such steps, of this thread or of any, lower a rank. */
  rank(term: (node: Node) => string, text: RegExp, thread?: number): Line {
    return (goal) => ({
      rule: "rank",
      phases: [goal.nodes.map((node) => parseTerm(term(node)))],
      removes: this.edges(goal, this.takes(text, thread)),
      by: "hand",
    });
  }

  /**
   * Claims that each thread of the environment that keeps moving stops such steps, and leaves these places for good.
   */
  lemma(stops: RegExp, leaves: readonly number[] = []): Line {
    const settles = this.everywhere.map((place) => (leaves.includes(place) ? FALSE : TRUE));
    return () => ({ rule: "name", stops: this.arcs(stops), settles });
  }

  /** The proof whose rules the lines give. It ends early at a rule that the checker would refuse. */
  proof(
    invariants: readonly Invariant[],
    lines: readonly Line[],
    tracking: Preparation["tracking"] = "witnesses",
  ): PruningProof {
    const preparation = { tracking, splits: this.splits, invariants };
    const setting = new Setting(this.question, preparation);
    const open = initialGoals(setting).reverse();
    const rules: Rule[] = [];
    for (const line of lines) {
      const goal = open.pop();
      if (!goal) throw new Error(`no goal is left for line ${rules.length + 1}`);
      const rule = typeof line === "function" ? line(goal) : line;
      rules.push(rule);
      try {
        open.push(...applyRule(setting, goal, rule).goals.toReversed());
      } catch (error) {
        if (error instanceof Rejection) break;
        throw error;
      }
    }
    return { kind: "pruning", ...preparation, rules };
  }
}

/** A rule for the first open goal. */
export type Line = Rule | ((goal: Goal) => Rule);

export const components: Rule = { rule: "components" };
export const conclude: Rule = { rule: "conclude" };

export function invariant(fact: string, ...places: (readonly number[])[]): Invariant {
  return { at: places, fact: parseFormula(fact) };
}

/** Claims a fact of each node. */
export function facts(fact: (node: Node) => string): Line {
  return ({ nodes, edges, entries }) => ({
    rule: "refine",
    copies: outgoing(nodes.length, edges).map((leaving, of) => ({
      of,
      fact: parseFormula(fact(at(nodes, of))),
      next: leaving.map(({ target }) => [target]),
    })),
    entries: entries.map(({ target }) => [target]),
  });
}

export function sink(term: string): Line {
  return ({ nodes }) => ({ rule: "sink", measure: nodes.map(() => parseTerm(term)) });
}

export function pigeonhole(places: readonly number[], value: string, low: string, high: string): Rule {
  return { rule: "pigeonhole", places, value: parseTerm(value), low: parseTerm(low), high: parseTerm(high) };
}

/** All that is wrong with a proof, and not only the first thing, so that a test can show that nothing else is. */
export function faultsOf(question: Question, proof: PruningProof): string[] {
  const faults: string[] = [];
  withBench(({ solver }) => {
    try {
      for (const { says, refutation } of obligationsOf(question, proof)) {
        if (solver.check(refutation) !== "unsat") faults.push(says);
      }
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      faults.push(error.message);
    }
  });
  return faults;
}
