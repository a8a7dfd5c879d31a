import { type Path, pathCondition, tidy } from "@proofspace/analysis";
import { fallen, remembering } from "@proofspace/certificate";
import {
  and,
  at,
  conjuncts,
  eq,
  type Formula,
  isArrayTerm,
  isTrue,
  not,
  type Term,
  TRUE,
  variable,
} from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import { assume, compose, IDENTITY } from "@proofspace/program";
import type { Rank, Termination } from "@proofspace/ranking";
import { rankingWorkAt } from "../budgets.ts";
import { interpolate } from "./interpolants.ts";

/** The paper's lasso program. The stem starts from any state that its first guard allows. */
export interface LassoProgram {
  readonly variables: readonly string[];
  /** Those that are likely to take only a few values. */
  readonly finite: readonly string[];
  readonly stem: Path;
  readonly loop: Path;
  /** What is already proved to hold whenever the loop begins. */
  readonly known: Formula;
}

/** A valid Hoare triple about a step of the stem or the loop, counted through both, or about the ghost step. */
export interface Claim {
  readonly pre: Formula;
  readonly step: number | "remember";
  readonly post: Formula;
}

export interface Triples {
  readonly claims: readonly Claim[];
  /** The tests of the program that they rest on. */
  readonly tests: readonly Formula[];
}

/** Why a lasso cannot run for ever. */
export type Argument =
  | ({ readonly kind: "infeasible" } & Triples)
  /** The triples show that each round of the loop lowers this nested rank. */
  | ({ readonly kind: "ranked"; readonly phases: readonly Term[]; readonly by: string } & Triples)
  /** No one rank was found, but each of these cases has its own. */
  | { readonly kind: "cases"; readonly cases: readonly Formula[] };

function together(parts: readonly (Triples | undefined)[]): Triples | undefined {
  const found = parts.filter((part) => part !== undefined);
  if (found.length < parts.length) return undefined;
  return { claims: found.flatMap(({ claims }) => claims), tests: found.flatMap(({ tests }) => tests) };
}

/** A lasso's prover. Whatever a plug-in finds counts only once it has been broken into triples. */
class Prover {
  private readonly steps: Path;
  private readonly finite: ReadonlySet<string>;
  private readonly stem: readonly number[];
  private readonly loop: readonly number[];

  constructor(
    private readonly lasso: LassoProgram,
    private readonly bench: Workbench,
  ) {
    this.steps = [...lasso.stem, ...lasso.loop];
    this.finite = new Set(lasso.finite);
    this.stem = [...lasso.stem.keys()];
    this.loop = [...this.steps.keys()].slice(lasso.stem.length);
  }

  /** Triples that lead from `pre` along the steps to `post`, or to `false` if there is none. */
  private chain(pre: Formula, steps: readonly Claim["step"][], post?: Formula, ghost = IDENTITY): Triples | undefined {
    const path = steps.map((step) => (step === "remember" ? ghost : at(this.steps, step)));
    const found = interpolate([assume(pre), ...path, assume(post ? not(post) : TRUE)], this.bench, this.finite);
    if (!found) return undefined;
    const { interpolants } = found;
    const tests = found.tests.slice(1, -1).flat();
    const before = (index: number) => (index === 0 && !isTrue(at(interpolants, 1)) ? pre : at(interpolants, index + 1));
    const reached = (index: number) => and(at(interpolants, index + 2), (index === steps.length - 1 && post) || TRUE);
    return { claims: steps.map((step, index) => ({ pre: before(index), step, post: reached(index) })), tests };
  }

  /** That two rounds of the loop cannot be taken, after the stem or from any state. */
  infeasible(afterStem: boolean): Argument | undefined {
    const triples = this.chain(TRUE, [...(afterStem ? this.stem : []), ...this.loop, ...this.loop]);
    return triples && { kind: "infeasible", ...triples };
  }

  /** Whether a round can leave the state as it is, in which case there is no rank. */
  stalls(afterStem: boolean): boolean {
    const round = this.lasso.loop.reduce(compose);
    if ([...round.updates.values()].some(isArrayTerm)) return false;
    const same = [...round.updates].map(([name, value]) => eq(variable(name), value));
    const path = [...(afterStem ? this.lasso.stem : []), { ...round, guard: and(round.guard, ...same) }];
    return this.bench.solver.check(pathCondition(path)) === "sat";
  }

  ranked(afterStem: boolean, effort: number): Argument | undefined {
    const { variables, stem, loop } = this.lasso;
    const known = afterStem ? this.lasso.known : TRUE;
    const whole = (path: Path) => ({ ...tidy(path.reduce(compose), new Set(variables)), target: 0 });
    const problem = {
      variables,
      facts: [known],
      entries: [whole(afterStem ? stem : [IDENTITY])],
      edges: [{ ...whole(loop), source: 0 }],
    };
    const request = { proves: "termination", effort, budget: rankingWorkAt(effort) } as const;
    for (const { plugin, finding } of this.bench.plugins.ask(problem, request)) {
      const argument = this.ofFinding(finding, finding.rank, known, plugin);
      if (argument) return argument;
    }
    return undefined;
  }

  private ofFinding(finding: Termination, rank: Rank, known: Formula, by: string): Argument | undefined {
    if (rank.kind === "cases") return { kind: "cases", cases: rank.cases.map(({ when }) => when) };
    if (rank.kind === "lexicographic") {
      // There is one edge, so one of the ranks rules it out alone.
      return rank.ranks.reduce<Argument | undefined>(
        (found, part) => found ?? this.ofFinding(finding, part, known, by),
        undefined,
      );
    }
    const phases = (rank.kind === "linear" ? [rank.terms] : rank.phases).map((terms) => at(terms, 0));
    const support = finding.invariants?.[0] ?? TRUE;
    const head = and(known, support);
    const triples = together([
      ...fallen(phases).map((fall) => this.chain(head, ["remember", ...this.loop], fall, remembering(phases))),
      ...conjuncts(support).flatMap((fact) => [this.chain(TRUE, this.stem, fact), this.chain(head, this.loop, fact)]),
    ]);
    return triples && { kind: "ranked", phases, by, ...triples };
  }
}

/** Proves that a lasso cannot run for ever. An argument that does without the stem covers more, so it comes first. */
export function argue(lasso: LassoProgram, bench: Workbench, effort: number): Argument | undefined {
  const prover = new Prover(lasso, bench);
  const argument = (afterStem: boolean) =>
    prover.infeasible(afterStem) ??
    (prover.stalls(afterStem) ? undefined : prover.ranked(afterStem, afterStem ? effort : 0));
  return (effort === 0 ? argument(false) : undefined) ?? argument(true);
}
