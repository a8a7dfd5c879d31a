import type { Counterexample } from "@proofspace/certificate";
import { at, Random, range } from "@proofspace/logic";
import type { Task, Workbench } from "@proofspace/pool";
import { groundSize, nnfConstant, type Question, toNnf } from "@proofspace/program";
import {
  DIVERGENCE_WORK,
  FIRST_LOOK,
  LARGEST_FORMULA,
  MAX_STATED_THREADS,
  PROBE_GROWTH,
  PROBE_WORK,
  TRIES_PER_COMPONENT,
} from "../budgets.ts";
import { refuteLasso } from "../nontermination/lasso.ts";
import { Explorer, type Order } from "./explorer.ts";
import { acceptingCycle, fairComponents } from "./fair-cycles.ts";
import { Machine, type Start } from "./machine.ts";
import { MonitorProduct, type Violation, violationsOf } from "./monitor-product.ts";
import { Run } from "./runs.ts";
import { type Edge, Space } from "./space.ts";
import { blurredView, exactView, type View } from "./views.ts";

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

/** One search for a violation among a fixed number of threads. */
class Probe {
  private readonly random: Random;
  private readonly machine: Machine;
  private readonly mostStarts: number;
  private readonly starts: readonly Start[];
  private readonly asked = new Set<string>();
  /** Whether a blurred view has shown a loop that might repeat. */
  private suspicious = false;

  constructor(
    private readonly input: ProbeInput,
    private readonly bench: Workbench,
  ) {
    this.random = new Random(input.effort);
    this.machine = new Machine(input.question, input.threads, input.effort >> 1, bench.solver, this.random);
    this.mostStarts = 24 * 2 ** input.effort;
    this.starts = this.machine.starts(this.mostStarts);
  }

  private explorer(violation: Violation, view: View, order: Order): Explorer {
    const { question, threads } = this.input;
    const { solver } = this.bench;
    const space = new Space(
      this.machine,
      new MonitorProduct(violation, question.program.steps.length, solver),
      threads,
      view,
      solver,
    );
    return new Explorer(space, this.starts, this.mostStarts, order, this.random);
  }

  /** Explores for so much work, and looks at what there is each time that it has grown fourfold. */
  private explore(
    explorer: Explorer,
    work: number,
    look: (explorer: Explorer) => Counterexample | undefined,
  ): Counterexample | undefined {
    const { solver } = this.bench;
    const stops = () =>
      explorer.finished || (explorer.space.failure && this.input.question.property.kind === "assertions");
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

  /** A failing assertion, or a state that returns. */
  private readonly exactRun = (explorer: Explorer): Counterexample | undefined => {
    const { space, roots } = explorer;
    const { program, property } = this.input.question;
    if (property.kind === "assertions")
      return space.failure && new Run(space, roots, space.failure.source, space.failure).counterexample(program);
    const [component] = fairComponents(space, explorer.edges());
    return (
      component &&
      new Run(space, roots, at(component, 0).source).close(acceptingCycle(space, component)).counterexample(program)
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
    if (this.asked.has(key) || !run.survives()) return undefined;
    this.asked.add(key);
    return refuteLasso(this.input.question, lasso, this.bench, this.input.effort >> 1);
  }

  search(violation: Violation, work: number): Finding {
    const { question, effort } = this.input;
    const broad = this.explorer(violation, exactView, "broad");
    const repeating = this.explore(broad, work, this.exactRun);
    if (repeating || broad.finished) return repeating ?? (this.machine.sampler.complete ? "all" : "sampled");
    let seen = false;
    if (question.property.kind !== "assertions") {
      const blurred = this.explorer(violation, blurredView(question.program, 2 + effort), "broad");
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
}

export function probe(input: ProbeInput, bench: Workbench): Finding {
  const {
    question: { property },
    threads,
    effort,
  } = input;
  if (threads > MAX_STATED_THREADS || groundSize(property.sentence, threads) > LARGEST_FORMULA) return "bounded";
  const violations = violationsOf(
    property.kind === "temporal" ? toNnf(property.sentence, false) : nnfConstant(true),
    threads,
  );
  const work = PROBE_WORK * PROBE_GROWTH ** effort;
  const search = (): Finding => {
    const searcher = new Probe(input, bench);
    let least = 0;
    for (const violation of violations) {
      const found = searcher.search(violation, work / Math.sqrt(violations.length));
      if (typeof found !== "string") return found;
      least = Math.max(least, COVERAGES.indexOf(found));
    }
    return at(COVERAGES, least);
  };
  return bench.solver.within(8 * work + 2 * DIVERGENCE_WORK, search) ?? "bounded";
}

export const probeTask: Task<ProbeInput, Finding> = { name: "probe", run: probe };
