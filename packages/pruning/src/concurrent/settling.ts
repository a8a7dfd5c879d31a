import {
  acceptingComponents,
  type Edge,
  environmentArc,
  type Goal,
  premise,
  type Refine,
  refine,
} from "@proofspace/certificate";
import { and, at, type Comparison, isTrue } from "@proofspace/logic";
import { after } from "@proofspace/program";
import { COPIES } from "../budgets.ts";
import { recurringEdges } from "../problem.ts";
import type { Context, Tactic } from "../tactic.ts";
import { Abstraction } from "./abstraction.ts";
import { observations, orderings } from "./predicates.ts";

/** Whether no step of the environment makes the predicate false. */
function isStable(goal: Goal, { setting, bench }: Context, predicate: Comparison): boolean {
  return goal.edges.every((edge) => {
    const later = after(edge, predicate);
    if (environmentArc(edge) === undefined || later === predicate) return true;
    return bench.solver.entails(and(predicate, premise(setting, goal, edge)), later);
  });
}

/** Whether each component that remains has lost an edge or gained a fact. */
function helps(goal: Goal, context: Context, rule: Refine): boolean {
  return acceptingComponents(at(refine(context.setting, goal, rule).goals, 0)).every(
    (edges) =>
      edges.length < recurringEdges(goal).length || edges.some(({ source }) => !isTrue(at(rule.copies, source).fact)),
  );
}

function settling(
  goal: Goal,
  context: Context,
  candidates: readonly Comparison[],
  stable: boolean,
  isOthers?: (edge: Edge) => boolean,
): [Refine] | undefined {
  const predicates = candidates.filter((predicate) => !stable || isStable(goal, context, predicate));
  if (predicates.length === 0) return undefined;
  const rule = new Abstraction(goal, context, predicates, false, isOthers).refinement(COPIES * goal.nodes.length);
  return rule && helps(goal, context, rule) ? [rule] : undefined;
}

/**
 * Settling: a tracked thread that keeps moving comes to satisfy what its steps establish and no other thread breaks.
 * If not `stable`, facts that the environment can break are followed too, until it does.
 */
export function settle(stable: boolean): Tactic {
  return (goal, context) => {
    const own = recurringEdges(goal).filter((edge) => !stable || environmentArc(edge) === undefined);
    return settling(goal, context, observations(goal, own, true), stable);
  };
}

/** The same for the thread that was named last, which takes far fewer queries than for all that are tracked. */
export const settleNamed: Tactic = (goal, context) => {
  const isOthers = ({ moves }: Edge) => moves.every(({ thread }) => thread !== goal.tracked);
  const own = recurringEdges(goal).filter((edge) => !isOthers(edge));
  return settling(goal, context, observations(goal, own, true), true, isOthers);
};

/**
 * Follows the runs from their start, to drop the edges that they cannot take; `withFacts`, by invariants of the nodes.
 */
export function explore(withFacts: boolean): Tactic {
  return (goal, context) => {
    if (goal.tracked === 0 && !withFacts) return undefined;
    const predicates = withFacts ? [...observations(goal, goal.edges), ...orderings(goal)] : [];
    const rule = new Abstraction(goal, context, predicates, true).refinement(goal.nodes.length);
    const tells = rule?.copies.some(({ fact, next }) => !isTrue(fact) || next.some((targets) => targets.length === 0));
    return rule && (tells || rule.copies.length < goal.nodes.length) ? [rule] : undefined;
  };
}

/**
 * Follows the runs from their start with a copy of each node for each outcome of the tests, as finite protocols need.
 */
export const exploreCases: Tactic = (goal, context) => {
  const predicates = [...observations(goal, goal.edges), ...orderings(goal)];
  const rule = new Abstraction(goal, context, predicates, false).refinement(COPIES * goal.nodes.length);
  return rule && [rule];
};
