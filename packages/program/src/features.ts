import type { Question } from "./program.ts";
import { stateConditions, toNnf } from "./qltl.ts";

/** What a question has beyond the paper's programs, whose threads are all alike and whose variables are integers. */
export type Feature = "identities" | "kinds" | "arrays" | "state conditions" | "invariants" | "bounds";

export function featuresOf({ program, property }: Question): Feature[] {
  const has: Record<Feature, boolean> = {
    identities: program.identities !== undefined,
    kinds: program.kinds !== undefined,
    arrays: program.variables.some(({ array }) => array),
    "state conditions": stateConditions(toNnf(property.sentence)).length > 0,
    invariants: property.kind === "invariant",
    bounds: property.of === "bounds" || (property.kind === "assertions" && program.steps.some((step) => step.violates)),
  };
  return (Object.keys(has) as Feature[]).filter((feature) => has[feature]);
}
