import { tidy } from "@proofspace/analysis";
import { contextOf, type Edge, type Entry, type Goal, premise, type Setting } from "@proofspace/certificate";
import { all, and, at, conjuncts, type Formula, isTrue, simplify } from "@proofspace/logic";
import { IDENTITY, type Transition } from "@proofspace/program";
import type { RankingProblem } from "@proofspace/ranking";

/** The convex part of what the invariants say as an edge begins, once its guard has decided what it can. */
function convexContext(setting: Setting, goal: Goal, edge: Edge): Formula {
  const context = contextOf(setting, goal, edge);
  if (isTrue(context)) return context;
  const known = simplify(and(edge.guard, at(goal.nodes, edge.source).fact, context));
  return all(
    conjuncts(known).filter((part) => part.kind !== "!=" && (part.kind !== "or" || part.operands.length === 0)),
  );
}

/** Gives each edge as a transition over the goal's variables alone. Temporaries such as `m@0` become choices. */
export function transitionsOf(setting: Setting, goal: Goal): (edge: Edge) => Transition {
  const variables = new Set(goal.variables);
  return (edge) => tidy({ ...edge, guard: and(edge.guard, convexContext(setting, goal, edge)) }, variables);
}

export function recurringEdges(goal: Goal): Edge[] {
  return goal.edges.filter((edge) => edge.recurs);
}

/** The nodes of the recurring edges, in order. They are the locations of the goal's problem. */
export function recurringNodes(goal: Goal): number[] {
  return [...new Set(recurringEdges(goal).flatMap(({ source, target }) => [source, target]))].sort((a, b) => a - b);
}

/** The recurring edges, in order, as a problem for the plug-ins, in which a run may begin in any state. */
export function loopOf(setting: Setting, goal: Goal): RankingProblem {
  const nodes = recurringNodes(goal);
  const locate = locator(nodes);
  const transitionOf = transitionsOf(setting, goal);
  return {
    variables: goal.variables,
    facts: nodes.map((node) => at(goal.nodes, node).fact),
    entries: nodes.map((_, target) => ({ ...IDENTITY, target })),
    edges: recurringEdges(goal).map((edge) => ({
      ...transitionOf(edge),
      source: locate(edge.source),
      target: locate(edge.target),
    })),
  };
}

/** The same problem with its true entries: every other way to the recurring nodes. */
export function problemOf(setting: Setting, goal: Goal): RankingProblem {
  const locate = locator(recurringNodes(goal));
  const arrives = ({ target }: Entry) => locate(target) >= 0;
  const crossing = goal.edges
    .filter((edge) => !edge.recurs && arrives(edge))
    .map((edge) => ({ ...edge, guard: premise(setting, goal, edge) }));
  const variables = new Set(goal.variables);
  const entries = [...goal.entries.filter(arrives), ...crossing];
  return {
    ...loopOf(setting, goal),
    entries: entries.map((way) => ({ ...tidy(way, variables), target: locate(way.target) })),
  };
}

/** Gives a node's place in the list, or -1. */
function locator(nodes: readonly number[]): (node: number) => number {
  const locations = new Map(nodes.map((node, location) => [node, location]));
  return (node) => locations.get(node) ?? -1;
}
