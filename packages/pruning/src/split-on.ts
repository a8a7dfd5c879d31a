import type { Goal, Refine } from "@proofspace/certificate";
import { type Formula, not, variablesOf } from "@proofspace/logic";
import { outgoing } from "@proofspace/program";

/** Makes two copies of each node, one where the condition holds, so that each run says in which case it is. */
export function splitOn(goal: Goal, condition: Formula): Refine {
  const read = [...variablesOf(condition)];
  const both = (node: number) => [2 * node, 2 * node + 1];
  const copies = outgoing(goal.nodes.length, goal.edges).flatMap((edges, of) =>
    [condition, not(condition)].map((fact, side) => ({
      of,
      fact,
      next: edges.map(({ updates, target }) =>
        read.some((name) => updates.has(name)) ? both(target) : [2 * target + side],
      ),
    })),
  );
  return { rule: "refine", copies, entries: goal.entries.map(({ target }) => both(target)) };
}
