import { OutOfWork, Rejection, type Solver } from "@proofspace/logic";
import { Farkas } from "./linear/index.ts";
import type { Finding, Plugin, RankingProblem } from "./plugin.ts";

/** Told what the plug-ins do, so that their time can be reported and a hung one can be named. */
export interface PortfolioObserver {
  posed?(problem: RankingProblem): void;
  started(plugin: string): void;
  finished(plugin: string): void;
  /** The plug-in threw, or what it found was wrong. */
  faulted(plugin: string, cause: string): void;
}

export interface Request<K extends Finding["kind"]> {
  readonly proves: K;
  /** Plug-ins of a higher effort are not asked. */
  readonly effort: number;
  /** Nor are those of a lower effort than this, for a caller that has asked them already. */
  readonly fromEffort?: number;
  /** The work that each plug-in may do. */
  readonly budget: number;
}

/** The plug-ins of a run, in the order in which they are asked. */
export class Portfolio {
  /** Shared by the plug-ins and their callers, so that each guard is covered once. */
  readonly farkas: Farkas;

  constructor(
    private readonly plugins: readonly Plugin[],
    private readonly solver: Solver,
    private readonly observer?: PortfolioObserver,
    /** Whether the search must take every rank and every recurrent set from these plug-ins, and guess none itself. */
    readonly exclusive = false,
  ) {
    this.farkas = new Farkas(solver);
  }

  /** What each plug-in finds, asked one at a time as the caller reads on. The caller must check each finding. */
  *ask<K extends Finding["kind"]>(
    problem: RankingProblem,
    { proves, effort, fromEffort = 0, budget }: Request<K>,
  ): Generator<{ readonly plugin: string; readonly finding: Extract<Finding, { kind: K }> }> {
    this.observer?.posed?.(problem);
    for (const plugin of this.plugins) {
      const needs = plugin.effort ?? 0;
      if (plugin.proves !== proves || needs > effort || needs < fromEffort) continue;
      const finding = this.call(plugin, problem, budget);
      if (finding?.kind === proves) yield { plugin: plugin.name, finding: finding as Extract<Finding, { kind: K }> };
    }
  }

  /** Whether a proof may hold a rank that has this finder, or none. */
  admits(finder?: string): boolean {
    return !this.exclusive || this.plugins.some(({ name }) => name === finder);
  }

  /** Records that a finding did not stand up. */
  blame(plugin: string, cause: string): void {
    this.observer?.faulted(plugin, cause);
  }

  private call(plugin: Plugin, problem: RankingProblem, budget: number): Finding | undefined {
    const { solver, farkas } = this;
    this.observer?.started(plugin.name);
    try {
      return solver.within(budget, () => plugin.find(problem, { solver, farkas, budget }));
    } catch (error) {
      if (error instanceof OutOfWork) throw error;
      this.blame(plugin.name, error instanceof Rejection ? error.message : `it threw ${String(error)}`);
      return undefined;
    } finally {
      this.observer?.finished(plugin.name);
    }
  }
}
