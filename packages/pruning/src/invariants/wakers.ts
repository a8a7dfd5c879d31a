// Whoever sleeps has someone who will wake it: while a count of sleepers is positive, what they wait for is absent, or
// it is covered by wake-ups that are under way and by threads that will pass it on.
import type { Setting } from "@proofspace/certificate";
import {
  all,
  at,
  conjuncts,
  type Formula,
  ge,
  groupBy,
  isComparison,
  isConstant,
  le,
  negate,
  some,
  subtract,
  sum,
  termKey,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { type Conjecture, cover, guess, holder, whenever } from "./conjectures.ts";

/** Each global that goes up as a thread comes to a wait, with the other globals that it waits for and takes from. */
function sleepersOf({ graph, question, indexer }: Setting): Map<string, Set<string>> {
  const waits = groupBy(
    graph.arcs.filter(({ step }) => at(question.program.steps, step).kind === "idle"),
    ({ source }) => source,
  );
  const changed = (arc: (typeof graph.arcs)[number], by: bigint) =>
    indexer.globals.filter((name) => {
      const change = subtract(arc.updates.get(name) ?? variable(name), variable(name));
      return isConstant(change) && change.constant === by;
    });
  const found = new Map<string, Set<string>>();
  for (const arc of graph.arcs.filter(({ target }) => waits.has(target))) {
    const taken = graph.arcs.filter(({ source }) => source === arc.target).flatMap((leaving) => changed(leaving, -1n));
    const isLowered = (name: string) => graph.arcs.some((other) => changed(other, -1n).includes(name));
    const awaited = variablesOf(some((waits.get(arc.target) ?? []).map(({ guard }) => guard)));
    for (const name of taken.length > 0 ? changed(arc, 1n).filter(isLowered) : [])
      found.set(name, new Set(taken.filter((other) => other !== name && awaited.has(other))));
  }
  return found;
}

export function wakers(setting: Setting, globalTests: readonly Formula[]): Conjecture[] {
  const { length } = setting.graph.places;
  const sleepers = sleepersOf(setting);
  const signalling = new Set([...sleepers].flatMap(([name, tokens]) => (tokens.size > 0 ? [name, ...tokens] : [])));
  return [...sleepers].flatMap(([name, tokens]) => {
    const sleeping = setting.graph.arcs.filter(
      ({ updates }) => subtract(updates.get(name) ?? variable(name), variable(name)).constant === 1n,
    );
    const awaited = new Set(
      sleeping.flatMap(({ guard }) => [...variablesOf(guard)]).filter((read) => read !== name && !signalling.has(read)),
    );
    const isAwaited = (test: Formula) =>
      [...variablesOf(test)].every((read) => awaited.has(read) && setting.indexer.globals.includes(read));
    const tests = globalTests.filter(isAwaited);
    const gaps = uniqueBy(
      tests.filter(isComparison).flatMap(({ term }) => [term, negate(term)]),
      termKey,
    );
    const [sleeps, underWay] = [ge(variable(name), 1), sum([...tokens].map(variable))];
    const unwoken = tests.map((test) => whenever(test, [holder([], length), ...tests.map(guess)]));
    // Whoever ends the reason for sleeping wakes the sleeper in the same step.
    const reasons = sleeping.map(({ guard }) => all(conjuncts(guard).filter(isAwaited)));
    return [
      whenever(sleeps, [
        guess(some(reasons)),
        ...tests.map(guess),
        ...gaps.map((gap) => cover(subtract(gap, underWay), length)),
      ]),
      whenever(all([sleeps, le(underWay, 0)]), unwoken),
    ];
  });
}
