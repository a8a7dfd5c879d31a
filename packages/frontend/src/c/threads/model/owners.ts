import { mapAtoms, TRUE, variablesOf } from "@proofspace/logic";
import type { Model } from "./model.ts";
import { heldAt } from "./movers.ts";

/** An unlock tests that the mutex is the thread's own. Where every path to each unlock has locked it, that is so. */
export function withoutOwners(model: Model): Model {
  const scalars = [...model.slots].filter(([, { indices, part }]) => !indices && part);
  let { moves } = model;
  for (const [owner, { key }] of scalars.filter(([, { part }]) => part === "owner")) {
    const held = scalars.find(([, slot]) => slot.part === "held" && slot.key === key)?.[0];
    const tests = new Set(moves.filter(({ guard }) => variablesOf(guard).has(owner)));
    if (held === undefined || tests.size === 0) continue;
    const holds = heldAt({ ...model, moves }, held);
    if (![...tests].every(({ source }) => holds(source))) continue;
    moves = moves.map((move) =>
      tests.has(move)
        ? { ...move, guard: mapAtoms(move.guard, (atom) => (variablesOf(atom).has(owner) ? TRUE : atom)) }
        : move,
    );
  }
  return { ...model, moves };
}
