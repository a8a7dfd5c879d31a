import { actionsOf, type Counterexample, checkEvidence } from "@proofspace/certificate";
import { at, Random, range } from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import { featuresOf, type Instance, isSafety, nnfConstant, type Question, toNnf } from "@proofspace/program";
import { DIVERGENCE_WORK, FIRST_LOOK, TRIAL_ROUNDS, TRIES_PER_COMPONENT } from "../budgets.ts";
import { refuteLasso } from "../nontermination/lasso.ts";
import { Explorer, type Order } from "./explorer.ts";
import { acceptingCycle, fairComponents } from "./fair-cycles.ts";
import { Machine } from "./machine.ts";
import { MonitorProduct } from "./monitor-product.ts";
import { nearMisses } from "./near-misses.ts";
import { refutePinned } from "./pinned-loop.ts";
import { Run } from "./runs.ts";
import { type Edge, Space } from "./space.ts";
import { type Start, startsOf } from "./starts.ts";
import { isSymmetric } from "./symmetry.ts";
import { blurredView, exactView, type View } from "./views.ts";
import { type Violation, violationsOf } from "./violations.ts";

export interface ProbeInput {
  readonly question: Question;
  readonly threads: number;
  /** From 0. Each step up does more work and tries more values. */
  readonly effort: number;
}

/**
 * How far a search that found nothing got. It saw `all` runs, or all on the `sampled` values of the choices,
 * or all that differ in a `blurred` view; or it was `bounded` by its work.
 */
export type Coverage = (typeof COVERAGES)[number];
const COVERAGES = ["all", "sampled", "blurred", "bounded"] as const;

export type Finding = Counterexample | Coverage;

/** One search for a violation among the runs of an instance. */
export class InstanceSearch {
  private readonly random: Random;
  readonly machine: Machine;
  private readonly mostStarts: number;
  private readonly starts: readonly Start[];
  private readonly symmetric: boolean;
  private readonly asked = new Set<string>();
  /** Whether a blurred view has shown a loop that might repeat. */
  private suspicious = false;
  private firstExplorer: Explorer | undefined;

  constructor(
    private readonly input: ProbeInput,
    instance: Instance,
    private readonly bench: Workbench,
    suggested: readonly bigint[],
  ) {
    this.random = new Random(input.effort);
    this.machine = new Machine(input.question, instance, input.effort >> 1, bench.solver, this.random, { suggested });
    this.mostStarts = 24 * 2 ** input.effort;
    this.starts = startsOf(this.machine, this.mostStarts);
    this.symmetric = isSymmetric(input.question, this.machine);
  }

  private explorer(violation: Violation, view: View, order: Order): Explorer {
    const { solver } = this.bench;
    const product = new MonitorProduct(violation, this.machine.instance, this.symmetric, solver);
    const space = new Space(this.machine, product, this.input.question.property, view, solver);
    return new Explorer(space, this.starts, this.mostStarts, order, this.random);
  }

  /** Explores for so much work, and looks at what there is each time that it has grown fourfold. */
  private explore(
    explorer: Explorer,
    work: number,
    look: (explorer: Explorer) => Counterexample | undefined,
  ): Counterexample | undefined {
    const { solver } = this.bench;
    const stops = () => explorer.finished || explorer.space.failure;
    const portions = range(8)
      .map((power) => work / 4 ** (7 - power))
      .filter((portion) => portion >= Math.min(work, FIRST_LOOK));
    for (const portion of portions) {
      solver.within((portion * 3) / 4, () => {
        while (!stops()) explorer.advance();
      });
      const found = look(explorer);
      if (found || stops()) return found;
    }
    return undefined;
  }

  /** A violation of safety, or a state that returns. */
  private readonly exactRun = (explorer: Explorer): Counterexample | undefined => {
    const { space, roots } = explorer;
    if (isSafety(this.input.question.property))
      return space.failure && new Run(space, roots, space.failure.node, space.failure.edge).counterexample();
    const [component] = fairComponents(space, explorer.edges());
    return (
      component &&
      new Run(space, roots, at(component, 0).source).close(acceptingCycle(space, component)).counterexample()
    );
  };

  /** A loop that returns to the same view, survives a trial, and is shown by a plug-in to go on for ever. */
  private readonly divergentRun = (explorer: Explorer): Counterexample | undefined => {
    const { space, roots } = explorer;
    const pending = fairComponents(space, explorer.edges()).map((edges) => ({
      edges,
      tries: TRIES_PER_COMPONENT * (1 + this.input.effort),
    }));
    for (const { edges, tries } of pending) {
      this.suspicious = true;
      const cycle = acceptingCycle(space, edges);
      const found = this.refute(new Run(space, roots, at(edges, 0).source).close(cycle));
      if (found) return found;
      // Some edge of the cycle cannot be taken for ever, and the others may lie on a better one.
      const banned: Edge = at(cycle, this.random.below(cycle.length));
      const rest =
        tries > 1
          ? fairComponents(
              space,
              edges.filter((edge) => edge !== banned),
            )
          : [];
      pending.push(...rest.map((component) => ({ edges: component, tries: tries - 1 })));
    }
    return undefined;
  };

  private refute(run: Run): Counterexample | undefined {
    const lasso = run.lasso();
    const key = JSON.stringify(lasso);
    if (this.asked.has(key) || !run.rounds(TRIAL_ROUNDS)) return undefined;
    this.asked.add(key);
    const { question, effort } = this.input;
    return featuresOf(question).length === 0
      ? refuteLasso(question, lasso, this.bench, effort >> 1)
      : refutePinned(question, run, this.bench, effort >> 1);
  }

  private search(violation: Violation, work: number): Finding {
    const { question, effort } = this.input;
    const broad = this.explorer(violation, exactView, "broad");
    this.firstExplorer ??= broad;
    const repeating = this.explore(broad, work, this.exactRun);
    if (repeating || broad.finished) return repeating ?? (this.machine.sampler.complete ? "all" : "sampled");
    let seen = false;
    if (!isSafety(question.property)) {
      const blurred = this.explorer(violation, blurredView(this.machine.steps, 2 + effort), "broad");
      const look = (explorer: Explorer) =>
        this.bench.solver.within(work + DIVERGENCE_WORK, () => this.divergentRun(explorer));
      const divergent = this.explore(blurred, work / 2, look);
      if (divergent) return divergent;
      seen = blurred.finished && !this.suspicious;
    }
    return (
      this.explore(this.explorer(violation, exactView, "deep"), work / 3, this.exactRun) ??
      (seen ? "blurred" : "bounded")
    );
  }

  /** A counterexample, or the least coverage among the ways to violate the property. */
  finding(work: number): Finding {
    const { property } = this.input.question;
    const negation = property.kind === "temporal" ? toNnf(property.sentence, false) : nnfConstant(true);
    const violations = violationsOf(negation, this.machine.instance, this.symmetric);
    return firstOf(violations, (violation) => this.search(violation, work / Math.sqrt(violations.length)));
  }

  /** After a search that found nothing: a violation that only the solver finds, or else inputs that take new steps. */
  solve(work: number): Counterexample | bigint[] {
    const { firstExplorer, machine, bench, input } = this;
    const inputs: bigint[] = [];
    if (!firstExplorer || machine.sampler.complete) return inputs;
    const found = bench.solver.within(work, () => {
      for (const run of nearMisses(firstExplorer, this.random)) {
        if (isSafety(input.question.property) && checkEvidence(input.question, run, bench.solver).kind === "valid")
          return run;
        inputs.push(
          ...run.initial.values(),
          ...actionsOf(run.stem).flatMap(({ choices }) => choices.map(({ constant }) => constant)),
        );
      }
      return undefined;
    });
    return found ?? inputs;
  }
}

/** The first counterexample that a case gives, or the least coverage of all. */
export function firstOf<T>(cases: readonly T[], search: (each: T) => Finding): Finding {
  let least = 0;
  for (const each of cases) {
    const found = search(each);
    if (typeof found !== "string") return found;
    least = Math.max(least, COVERAGES.indexOf(found));
  }
  return at(COVERAGES, least);
}
