import { AffineHull } from "@proofspace/analysis";
import { counterName, type Setting } from "@proofspace/certificate";
import { isComparison, negate, range, type Term, termVariables } from "@proofspace/logic";
import type { Names } from "./names.ts";
import { partialStateOf, type Sample } from "./runs.ts";

/**
 * Terms of the globals and the counters that no sampled run changes, with both signs. Where the start leaves their value
 * open, as with any positive number of permits, they give no equation but still have bounds.
 */
export function conservedTerms(setting: Setting, { globals }: Names, samples: readonly Sample[]): Term[] {
  const { graph } = setting;
  // With a counter for every place, their sum would blur every other term.
  const counters = range(graph.places.length).flatMap((place) =>
    graph.entries.includes(place) ? [] : counterName(place),
  );
  const hull = new AffineHull([...counters, ...globals]);
  for (const sample of samples) {
    const { value } = partialStateOf(setting, sample);
    hull.admit((name) => value(name) - (sample.start.get(name) ?? 0n));
  }
  const terms = hull.equations().flatMap((equation) => (isComparison(equation) ? equation.term : []));
  return terms.filter((term) => termVariables(term).size > 1).flatMap((term) => [term, negate(term)]);
}
