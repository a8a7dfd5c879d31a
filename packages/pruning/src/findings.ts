import {
  applyRule,
  type Edge,
  focus,
  type Goal,
  keepsDown,
  lowers,
  type Measure,
  premise,
  type Refine,
  type Rule,
} from "@proofspace/certificate";
import { and, at, constant, demand, type Formula, isTrue, not, OutOfWork, range, TRUE } from "@proofspace/logic";
import { after, outgoing } from "@proofspace/program";
import type { Rank, Termination } from "@proofspace/ranking";
import { recurringEdges, recurringNodes, transitionsOf } from "./problem.ts";
import { type Context, hole, type Sketch } from "./tactic.ts";

/** A finding may be right, but cannot be used: the solver gave up on it, or its cases lead into each other. */
class Unusable extends Error {}

/** A goal, and for each of its nodes the location of the plug-in's problem that it stands for, if any. */
interface Located {
  readonly goal: Goal;
  readonly locations: readonly (number | undefined)[];
}

/** Turns what one plug-in found into rules, and checks it on the way. */
class Translation {
  constructor(
    private readonly context: Context,
    private readonly plugin: string,
  ) {}

  private require(refutation: Formula, says: string): void {
    const answer = this.context.bench.solver.check(refutation);
    if (answer === "unknown") throw new Unusable();
    demand(answer === "unsat", `it is false that ${says}`);
  }

  /** Copies each located node once for each of its facts. */
  private refine({ goal, locations }: Located, factsAt: (location: number) => readonly Formula[]) {
    const { setting, bench } = this.context;
    const copies = locations.flatMap((location, of) =>
      (location === undefined ? [TRUE] : factsAt(location)).map((fact, index) => ({ of, fact, index })),
    );
    const copiesOf = goal.nodes.map((_, node) => range(copies.length).filter((copy) => at(copies, copy).of === node));
    const reached = (way: Goal["entries"][number], before: Formula) => {
      const targets = at(copiesOf, way.target);
      const possible = (copy: number) => bench.solver.check(and(before, after(way, at(copies, copy).fact))) !== "unsat";
      return targets.length === 1 ? targets : targets.filter(possible);
    };
    const out = outgoing(goal.nodes.length, goal.edges);
    const rule: Refine = {
      rule: "refine",
      copies: copies.map(({ of, fact }) => ({
        of,
        fact,
        next: at(out, of).map((edge) => reached(edge, and(fact, premise(setting, goal, edge)))),
      })),
      entries: goal.entries.map((entry) => reached(entry, entry.guard)),
    };
    const { obligations, goals } = applyRule(setting, goal, rule);
    for (const { refutation, says } of obligations) this.require(refutation, says);
    return { rule, copies, goal: at(goals, 0), locations: copies.map(({ of }) => locations[of]) };
  }

  /** The recurring edges that the phases rule out. Cubes settle most edges with no query. */
  private removed(goal: Goal, phases: readonly Measure[]): Edge[] {
    const { setting, bench } = this.context;
    const transitionOf = transitionsOf(setting, goal);
    const isLowered = (edge: Edge) => bench.solver.entails(premise(setting, goal, edge), lowers(edge, phases));
    const edges = recurringEdges(goal);
    const removed = edges.filter((edge) => {
      const own = { ...edge, ...transitionOf(edge) };
      const cubes = bench.plugins.farkas.cubesOf(own, at(goal.nodes, edge.source).fact);
      const plainly = (claim: Formula) => cubes.every((cube) => cube.entails(claim));
      if (plainly(lowers(own, phases))) return true;
      if (plainly(keepsDown(own, phases))) return false;
      if (isLowered(edge)) return true;
      this.require(and(premise(setting, goal, edge), not(keepsDown(edge, phases))), "no edge raises the rank");
      return false;
    });
    return removed.length > 0 ? removed : edges.filter(isLowered);
  }

  private cases(located: Located, { cases }: Extract<Rank, { kind: "cases" }>, rest: readonly Rank[]): Sketch {
    const { rule, copies, goal, locations } = this.refine(located, () => cases.map(({ when }) => when));
    const numbers = new Map(goal.nodes.map((node, index) => [node, index]));
    const proofs = focus(goal).goals.flatMap((part) => {
      const origins = part.nodes.map((node) => numbers.get(node) as number);
      const within = new Set(recurringNodes(part).map((node) => at(copies, at(origins, node)).index));
      const [only] = within;
      if (only === undefined || within.size > 1) throw new Unusable();
      return this.progress({ goal: part, locations: origins.map((node) => locations[node]) }, [
        at(cases, only).rank,
        ...rest,
      ]);
    });
    return [rule, { rule: "focus" }, ...proofs];
  }

  private steps(located: Located, [rank, ...rest]: readonly Rank[]): Sketch {
    const { goal, locations } = located;
    if (!rank) return [hole(goal)];
    if (rank.kind === "lexicographic") return this.steps(located, [...rank.ranks, ...rest]);
    if (rank.kind === "cases") return this.cases(located, rank, rest);
    const phases = (rank.kind === "linear" ? [rank.terms] : rank.phases).map((terms) =>
      locations.map((location) => (location === undefined ? constant(0) : at(terms, location))),
    );
    const removes = this.removed(goal, phases).map((edge) => goal.edges.indexOf(edge));
    if (removes.length === 0) return this.steps(located, rest);
    const rule: Rule = { rule: "rank", phases, removes, by: this.plugin };
    return [rule, ...this.steps({ goal: at(applyRule(this.context.setting, goal, rule).goals, 0), locations }, rest)];
  }

  private progress(located: Located, ranks: readonly Rank[]): Sketch {
    const steps = this.steps(located, ranks);
    demand(steps.length > 1, "its rank rules out no edge");
    return steps;
  }

  of(located: Located, { rank, invariants }: Termination): Sketch {
    if (!invariants || invariants.every(isTrue)) return this.progress(located, [rank]);
    const supported = this.refine(located, (location) => [at(invariants, location)]);
    return [supported.rule, ...this.progress(supported, [rank])];
  }
}

/** The rules for what a plug-in found of `problemOf(setting, goal)`. If it is wrong, the plug-in is blamed. */
export function rulesOf(goal: Goal, context: Context, plugin: string, finding: Termination): Sketch | undefined {
  const numbers = new Map(recurringNodes(goal).map((node, location) => [node, location]));
  const locations = goal.nodes.map((_, node) => numbers.get(node));
  try {
    return new Translation(context, plugin).of({ goal, locations }, finding);
  } catch (error) {
    if (error instanceof OutOfWork) throw error;
    // A finding is any data that a plug-in returned, so reading it may fail in any way.
    if (!(error instanceof Unusable))
      context.bench.plugins.blame(plugin, error instanceof Error ? error.message : String(error));
    return undefined;
  }
}
