import { AffineHull } from "@proofspace/analysis";
import { Setting, type Tally, tallyName } from "@proofspace/certificate";
import {
  comparisonsOf,
  constant,
  type Formula,
  not,
  range,
  type Term,
  TRUE,
  termVariables,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import { MAX_TALLIES } from "../budgets.ts";
import type { Names } from "./names.ts";
import { partialStateOf, type Sample } from "./runs.ts";
import { testKey } from "./splits.ts";

/** The locals by which some step changes a global, and the threads for which a test of a local and a global holds. */
function candidates(
  { graph }: Setting,
  { globals, locals }: Names,
): { readonly when: Formula; readonly weight: Term }[] {
  const steps = graph.arcs
    .flatMap(({ updates }) => [...updates])
    .filter(([name, value]) => globals.includes(name) && termVariables(value).has(name));
  const weights = locals.filter((local) => steps.some(([, value]) => termVariables(value).has(local))).map(variable);
  const isMixed = (names: readonly string[]) =>
    !names.some(isChoice) && [globals, locals].every((scope) => names.some((name) => scope.includes(name)));
  const tests = graph.arcs
    .flatMap(({ guard }) => comparisonsOf(guard))
    .filter((test) => isMixed([...variablesOf(test)]));
  return [
    ...weights.map((weight) => ({ when: TRUE, weight })),
    ...uniqueBy(
      tests.map((test) => (test.kind === "!=" ? not(test) : test)),
      testKey,
    ).map((when) => ({ when, weight: constant(1) })),
  ];
}

/** The tallies that, in all samples, an equation ties to the globals where the counters alone do not. */
export function findTallies(plain: Setting, shown: Names, samples: readonly Sample[]): Tally[] {
  const { question, preparation, graph, counters } = plain;
  const found = candidates(plain, shown).flatMap((candidate) => {
    const tallies = range(graph.places.length).map((place) => ({ ...candidate, place }));
    const setting = new Setting(question, { ...preparation, tallies }, graph);
    const names = range(tallies.length).map(tallyName);
    const variables = [...counters, ...names, ...shown.globals];
    const hull = new AffineHull(variables);
    for (const sample of samples) hull.admit(partialStateOf(setting, sample).value);
    const equations = hull.equations().map((equation) => variablesOf(equation));
    const tied = equations.filter((used) => shown.globals.some((name) => used.has(name)));
    return tallies.filter((_, index) => tied.some((used) => used.has(tallyName(index))));
  });
  return found.slice(0, MAX_TALLIES);
}
