import type { Edge, Goal } from "@proofspace/certificate";
import {
  type Comparison,
  comparisonsOf,
  eq,
  type Formula,
  formulaKey,
  gt,
  isComparison,
  isConstant,
  not,
  substitute,
  termVariables,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { splitName } from "@proofspace/program";
import { recurringEdges } from "../problem.ts";

function overVariables(goal: Goal, formulas: readonly Formula[]): Comparison[] {
  const variables = new Set(goal.variables);
  const fits = (atom: Comparison) => [...variablesOf(atom)].every((name) => variables.has(name));
  return uniqueBy(formulas.filter(isComparison).filter(fits), formulaKey);
}

function comparisonsMade(edges: readonly Edge[]): Comparison[] {
  return uniqueBy(
    [...new Set(edges.map(({ guard }) => guard))].flatMap((guard) => comparisonsOf(guard)),
    formulaKey,
  );
}

/** The comparisons of the goal's variables that these edges make. */
export function testsOf(goal: Goal, edges: readonly Edge[]): Comparison[] {
  return overVariables(goal, comparisonsMade(edges));
}

/** The tests that the goal's edges make, as they read one or two copies earlier: `k < n` before `k = next`. */
export function foreseenTests(goal: Goal, edges: readonly Edge[]): Comparison[] {
  const copies = uniqueBy(edges, ({ updates }) => updates)
    .flatMap(({ updates }) => [...updates])
    .filter(([name, value]) => !isConstant(value) && !termVariables(value).has(name));
  const earlier = (tests: readonly Formula[]) =>
    copies.flatMap(([assigned, value]) =>
      tests.flatMap((test) =>
        variablesOf(test).has(assigned) ? substitute(test, (name) => (name === assigned ? value : undefined)) : [],
      ),
    );
  const once = earlier(comparisonsMade(recurringEdges(goal)));
  return overVariables(goal, [...once, ...earlier(once)]);
}

/** Either outcome of each test, and what each assignment makes true. */
export function observations(goal: Goal, edges: readonly Edge[], foresee = false): Comparison[] {
  const assignments = [...new Set(edges.map(({ updates }) => updates))].flatMap((updates) => [...updates]);
  const established = assignments
    .filter(([name, value]) => !termVariables(value).has(name))
    .map(([name, value]) => eq(variable(name), value));
  const tests = [...testsOf(goal, edges), ...(foresee ? foreseenTests(goal, edges) : [])];
  return overVariables(goal, [...established, ...tests, ...tests.map(not)]);
}

/** The order between the tracked threads' copies of each local. */
export function orderings(goal: Goal): Comparison[] {
  const locals = goal.variables.filter((name) => splitName(name).thread !== undefined);
  const copies = (name: string) =>
    locals.filter((other) => other !== name && splitName(other).base === splitName(name).base);
  return overVariables(
    goal,
    locals.flatMap((name) =>
      copies(name).flatMap((other) => [eq, gt].map((order) => order(variable(name), variable(other)))),
    ),
  );
}
