// Concolic testing. Samples rarely pass a narrow test. So where a thread stands before a step that no sample has taken,
// the solver is asked for inputs with which the same stem leads through that step.
import type { Counterexample } from "@proofspace/certificate";
import { all, constant, groupBy, not, type Random, TRUE, uniqueBy } from "@proofspace/logic";
import { invariantOf, type Letter } from "@proofspace/program";
import { STEMS_PER_MISS } from "../budgets.ts";
import { solvedRun } from "../failure.ts";
import type { Explorer } from "./explorer.ts";
import { Run } from "./runs.ts";
import type { Node } from "./space.ts";

/** The first of the items, and a few more by lot. */
function some<T>(items: readonly T[], random: Random): T[] {
  const rest = items.slice(1);
  const drawn = Array.from({ length: STEMS_PER_MISS - 1 }, () => rest.splice(random.below(rest.length || 1), 1));
  return [...items.slice(0, 1), ...drawn.flat()];
}

/** Runs that end with a step that the explorer has not seen taken, or in a state that breaks the invariant. */
export function* nearMisses(explorer: Explorer, random: Random): Generator<Counterexample> {
  const { space, roots } = explorer;
  const { machine, solver, property } = space;
  const { instance } = machine;
  const taken = new Set(explorer.edges().map(({ move }) => move.step));
  const stands = space.nodes.flatMap((node) => node.parts.map(({ location }, index) => ({ node, location, index })));
  const standing = groupBy(stands, ({ location }) => location);
  solver.charge(stands.length >> 2);
  const stemOf = (run: Run): Letter[] => [...run.lasso().stem];
  const missed = machine.steps.filter((step) => !taken.has(step) && step.kind !== "idle");
  for (const step of missed.sort((a, b) => Number(b.kind === "failure") - Number(a.kind === "failure"))) {
    for (const { node, index } of some(standing.get(step.source) ?? [], random)) {
      const run = new Run(space, roots, node.id);
      const found = solvedRun(instance, [...stemOf(run), { thread: run.threadAt(index), step: step.id }], TRUE, solver);
      if (!found) continue;
      yield found;
      break;
    }
  }
  if (property.kind !== "invariant") return;
  const broken = not(all(invariantOf(property, instance)));
  for (const node of uniqueBy(space.nodes, ({ parts }: Node) => `${parts.map(({ location }) => location)}`)) {
    const run = new Run(space, roots, node.id);
    const locations = run.parts.slice(1).map(({ location }) => constant(location));
    const found = solvedRun(instance, stemOf(run), instance.condition(broken, locations), solver);
    if (found) yield found;
  }
}
