import { Cube, convexCases, withoutFreeTests } from "@proofspace/analysis";
import {
  acceptingComponents,
  type Division,
  type Edge,
  type Goal,
  premise,
  type Refine,
} from "@proofspace/certificate";
import { all, at, conjuncts, isTrue } from "@proofspace/logic";
import { readsOf } from "@proofspace/program";
import { analyse, type Precision } from "./analysis.ts";
import { budgetAt, dividedEdgesAt, horizonAt, MAX_EDGE_CASES } from "./budgets.ts";
import { rulesOf } from "./findings.ts";
import { WHOLE } from "./partitions.ts";
import { problemOf, recurringEdges, recurringNodes } from "./problem.ts";
import { unfold } from "./prune.ts";
import { type Context, holesOf, type Sketch, type Tactic } from "./tactic.ts";

/**
 * Closes a goal with no accepting component, or takes its components one at a time. After it, the recurring edges
 * are one component. Beside an environment no other edge is left; otherwise the way to the component stays.
 */
export const decompose: Tactic = (goal) => {
  const [first] = acceptingComponents(goal);
  if (!first) return [{ rule: "components" }];
  if (!goal.environment) return first.length < recurringEdges(goal).length ? [{ rule: "focus" }] : undefined;
  const whole =
    first.length === goal.edges.length && new Set(first.map(({ source }) => source)).size === goal.nodes.length;
  return whole ? undefined : [{ rule: "components" }];
};

/** The budget for work that must grow with the goal, so that a large loop does not wait for a higher effort. */
function budgetFor(goal: Goal, effort: number): number {
  return budgetAt(effort) * Math.min(Math.max(1, recurringEdges(goal).length / 16), 4 ** Math.max(0, 2 - effort));
}

/** Asks the plug-ins of these efforts for a rank of the problem that `pose` makes of the goal. */
export function askPlugins(fromEffort: number, toEffort = fromEffort, pose = problemOf): Tactic {
  return (goal, context) => {
    const { setting, bench, effort } = context;
    if (effort < fromEffort) return undefined;
    const request = {
      proves: "termination",
      fromEffort,
      effort: Math.min(effort, toEffort),
      budget: fromEffort === 0 ? budgetFor(goal, effort) : budgetAt(effort),
    } as const;
    for (const { plugin, finding } of bench.plugins.ask(pose(setting, goal), request)) {
      const steps = rulesOf(goal, context, plugin, finding);
      if (steps) return steps;
    }
    return undefined;
  };
}

/** Drops the recurring edges that contradict what is known, of which a plug-in sees only the convex part. */
export const dropImpossible: Tactic = (goal, context) => impossibleAmong(goal, context, (edge) => edge.recurs);

export function impossibleAmong(
  goal: Goal,
  { setting, bench }: Context,
  isTried: (edge: Edge) => boolean,
): Sketch | undefined {
  const edges = goal.edges.flatMap((edge, index) =>
    isTried(edge) && !bench.plugins.farkas.isPossible(premise(setting, goal, edge), 1)
      ? [{ edge: index, cases: [] }]
      : [],
  );
  return edges.length > 0 ? [{ rule: "divide", edges }] : undefined;
}

/** Gives each case of a disjunctive guard an edge of its own. */
export const divideGuards: Tactic = (goal, { bench, effort }) => {
  const everything = Cube.everything(bench.solver);
  let room = dividedEdgesAt(effort) - recurringEdges(goal).length;
  const edges = goal.edges.flatMap((edge, index): Division[] => {
    if (!edge.recurs || room <= 0) return [];
    const parts = conjuncts(withoutFreeTests(edge).guard);
    const disjunctions = parts.filter(({ kind }) => kind === "or" || kind === "!=");
    const known =
      disjunctions.length > 0 && everything.meet([...conjuncts(at(goal.nodes, edge.source).fact), ...parts]);
    if (!known) return [];
    const cubes = convexCases(known, all(disjunctions), MAX_EDGE_CASES);
    room -= cubes.length - 1;
    const cases = cubes.map(({ constraints }) => all(constraints.slice(known.constraints.length)));
    return cases.length > 1 ? [{ edge: index, cases }] : [];
  });
  return edges.length > 0 ? [{ rule: "divide", edges }] : undefined;
};

export function precisionAt(effort: number): Precision {
  return { horizon: horizonAt(effort), hints: [], delay: effort < 2 ? 1 : 2, partition: WHOLE };
}

/** All the way back to the start, but for the loop's own variables alone. Nothing if the horizon reaches that far. */
export function farPrecision(effort: number, goal: Goal): Precision | undefined {
  const near = precisionAt(effort);
  if (goal.nodes.length <= recurringNodes(goal).length + near.horizon) return undefined;
  const variables = recurringEdges(goal).reduce((names, edge) => readsOf(edge, names), new Set<string>());
  return { ...near, horizon: goal.nodes.length, variables };
}

function hasFewerRecurring(goal: Goal, than: Goal): boolean {
  return acceptingComponents(goal).flat().length < recurringEdges(than).length;
}

/** Proves invariants, and keeps them if they rule out an edge or let one of the tactics go on. */
export function withInvariants(
  precisionOf: (effort: number, goal: Goal) => Precision | undefined,
  tactics: readonly Tactic[],
): Tactic {
  return (goal, context: Context) => {
    const { bench, effort } = context;
    const precision = precisionOf(effort, goal);
    const budget = budgetAt(effort) + budgetFor(goal, effort);
    const rule = precision && bench.solver.within(budget, () => analyse(goal, context, precision));
    return rule && ifUseful(goal, context, rule, tactics);
  };
}

/** The facts, if they rule out an edge or let one of the tactics go on. */
export function ifUseful(goal: Goal, context: Context, rule: Refine, tactics: readonly Tactic[]): Sketch | undefined {
  const refined = at(holesOf(unfold(goal, [rule], context)), 0).goal;
  if (hasFewerRecurring(refined, goal)) return [rule];
  if (rule.copies.every(({ fact }) => isTrue(fact))) return undefined;
  const trimming = decompose(refined, context) ?? [];
  const loop = at(holesOf(unfold(refined, trimming, context)), 0).goal;
  for (const tactic of tactics) {
    const steps = tactic(loop, context);
    if (steps) return [rule, ...trimming, ...steps];
  }
  return undefined;
}
