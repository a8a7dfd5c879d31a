import { type Edge, type Entry, type Goal, join } from "@proofspace/certificate";
import { at, comparisonsOf, groupBy, range, type Term, termVariables, variablesOf } from "@proofspace/logic";
import { flowOrder } from "@proofspace/program";
import { FEW_VARIABLES, MAX_JOINED_NONLINEAR, MAX_JOINED_SIZE } from "./budgets.ts";
import type { Tactic } from "./tactic.ts";

/** Forgets the variables that no test depends on. */
const forgetUntested: Tactic = (goal) => {
  if (goal.environment || goal.variables.length <= FEW_VARIABLES) return undefined;
  const tested = new Set<string>();
  for (const { guard } of goal.edges) variablesOf(guard, tested);
  const assignments = groupBy(
    goal.edges.flatMap(({ updates }) => [...updates]),
    ([name]) => name,
  );
  for (const name of tested) for (const [, value] of assignments.get(name) ?? []) termVariables(value, tested);
  const keep = goal.variables.filter((name) => tested.has(name));
  return keep.length < goal.variables.length ? [{ rule: "slice", keep }] : undefined;
};

/** An edge or entry as the planning of joins sees it. */
interface Path {
  readonly source?: number;
  readonly target: number;
  readonly nonlinear: number;
  readonly size: number;
}

/** How deeply the terms nest their operations, where a product counts for each factor. */
function nonlinearity(terms: readonly Term[]): number {
  const operations = terms.flatMap(({ summands }) => summands.flatMap(({ operation }) => operation ?? []));
  const depths = operations.map(
    ({ operator, operands }) => (operator === "*" ? operands.length : 1) + nonlinearity(operands),
  );
  return depths.reduce((a, b) => Math.max(a, b), 0);
}

function termsOf({ guard, updates }: Edge | Entry): Term[] {
  return [...updates.values(), ...comparisonsOf(guard).map(({ term }) => term)];
}

/** The candidates that can be bypassed, cheapest first, while no node has more than `width` ways through it. */
function planJoins(goal: Goal, candidates: readonly number[], width: number): number[] {
  const arriving = goal.nodes.map(() => new Set<Path>());
  const leaving = goal.nodes.map(() => new Set<Path>());
  const link = (path: Path) => {
    at(arriving, path.target).add(path);
    if (path.source !== undefined) at(leaving, path.source).add(path);
  };
  for (const way of [...goal.entries, ...goal.edges])
    link({ ...way, nonlinear: nonlinearity(termsOf(way)), size: way.choices + comparisonsOf(way.guard).length });
  const bypass = (node: number, growth: number) => {
    const [ins, outs] = [[...at(arriving, node)], [...at(leaving, node)]];
    const made = ins.length * outs.length;
    const added = made - ins.length - outs.length;
    if (ins.length + outs.length === 0 || added > growth || (added >= 0 && made > width)) return false;
    if (outs.some(({ target }) => target === node)) return false;
    const paths = ins.flatMap((first) =>
      outs.map((second) => ({
        source: first.source,
        target: second.target,
        nonlinear: first.nonlinear + second.nonlinear,
        size: first.size + second.size,
      })),
    );
    if (paths.some(({ nonlinear, size }) => nonlinear > MAX_JOINED_NONLINEAR || size > MAX_JOINED_SIZE)) return false;
    for (const path of ins) if (path.source !== undefined) at(leaving, path.source).delete(path);
    for (const path of outs) at(arriving, path.target).delete(path);
    at(arriving, node).clear();
    at(leaving, node).clear();
    for (const path of paths) link(path);
    return true;
  };
  return [-1, -1, 0, 2, width].flatMap((growth) => candidates.filter((node) => bypass(node, growth)));
}

/** The nodes to bypass. Joining finds some paths impossible, which makes room to join more. */
function joinable(goal: Goal, candidates: readonly number[], width: number): number[] {
  const bypassed: number[] = [];
  for (let joined = goal; ; ) {
    const nodes = planJoins(joined, candidates, width);
    if (nodes.length === 0) return bypassed;
    bypassed.push(...nodes);
    joined = at(join(joined, { rule: "join", nodes }).goals, 0);
  }
}

/** Joins the steps between loop heads, as far as the number of paths allows. */
const joinPaths: Tactic = (goal) => {
  if (goal.environment) return undefined;
  const order = flowOrder(
    goal.nodes.length,
    goal.edges,
    goal.entries.map(({ target }) => target),
  );
  const heads = new Set(
    goal.edges.filter(({ source, target }) => at(order, target) <= at(order, source)).map(({ target }) => target),
  );
  // Last first, so that what follows the last loop goes before anything is joined to it.
  const others = range(goal.nodes.length)
    .filter((node) => !heads.has(node))
    .sort((a, b) => at(order, b) - at(order, a));
  const nodes = joinable(goal, others, heads.size <= 4 ? 16 : 6);
  return heads.size > 0 && nodes.length > 0 ? [{ rule: "join", nodes }] : undefined;
};

/** What is done once to each goal of a question, in this order, before the other tactics. */
export const OPENING: readonly Tactic[] = [forgetUntested, joinPaths];
