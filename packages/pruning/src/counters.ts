// A large loop often ends for a reason that a few variables show: for (i = 0; i < n; i++) { … }.
import { comparisonsOf, termVariables } from "@proofspace/logic";
import { LARGE_LOOP, MAX_COUNTERS } from "./budgets.ts";
import { recurringEdges } from "./problem.ts";
import { close } from "./prune.ts";
import type { Tactic } from "./tactic.ts";

/** Forgets all but the loop's counters and what they are tested against. That loses facts, so the tactics must finish. */
export function byCounters(tactics: readonly Tactic[]): Tactic {
  return (goal, context) => {
    const edges = recurringEdges(goal);
    if (goal.environment || edges.length < LARGE_LOOP) return undefined;
    const updates = edges.flatMap(({ updates }) => [...updates]);
    const assigned = new Set(updates.map(([name]) => name));
    const counts = (name: string) =>
      updates.every(([other, value]) => other !== name || [...termVariables(value)].every((read) => read === name)) &&
      updates.some(([other, value]) => other === name && value.constant !== 0n && value.summands[0]?.key === name);
    const counters = [...assigned].filter(counts);
    if (counters.length === 0 || counters.length > MAX_COUNTERS) return undefined;
    const tests = edges.flatMap(({ guard }) => comparisonsOf(guard)).map(({ term }) => [...termVariables(term)]);
    const bounds = tests.filter((names) => names.some((name) => counters.includes(name))).flat();
    const keep = goal.variables.filter(
      (name) => counters.includes(name) || (bounds.includes(name) && !assigned.has(name)),
    );
    return keep.length < goal.variables.length ? close(goal, [{ rule: "slice", keep }], context, tactics) : undefined;
  };
}
