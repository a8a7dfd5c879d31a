import type { Invariant } from "@proofspace/certificate";
import { at, type Formula, formulaKey, groupBy, substitute, uniqueBy } from "@proofspace/logic";
import { renamingThreads } from "@proofspace/program";

/** A fact of the threads at some places, one place each. */
export interface Placed {
  readonly places: readonly number[];
  readonly fact: Formula;
}

/** Joins invariants that state the same fact and differ in the places of this thread alone. */
function joined(invariants: readonly Invariant[], thread: number): Invariant[] {
  const groups = groupBy(invariants, (one) => `${one.at.with(thread, []).join(";")} ${formulaKey(one.fact)}`);
  return [...groups.values()].map((group) => {
    const places = new Set(group.flatMap((one) => at(one.at, thread)));
    const { at: sets, fact } = at(group, 0);
    return {
      at: sets.with(
        thread,
        [...places].sort((a, b) => a - b),
      ),
      fact,
    };
  });
}

function asInvariant({ places, fact }: Placed): Invariant {
  return { at: places.map((place) => [place]), fact };
}

function isSymmetric(fact: Formula): boolean {
  const swapped = substitute(
    fact,
    renamingThreads((thread) => 3 - Number(thread)),
  );
  return formulaKey(swapped) === formulaKey(fact);
}

/** Facts of one thread, each stated once for all its places. */
export function gatherSingles(facts: readonly Placed[]): Invariant[] {
  return joined(facts.map(asInvariant), 0);
}

/**
 * Facts of two threads, over sets of places that are as large as can be. A step within a set then keeps the fact with
 * no query, and mutual exclusion is one invariant however long the critical section.
 */
export function gatherPairs(facts: readonly Placed[]): Invariant[] {
  const mirrored = facts.flatMap(({ places, fact }) =>
    isSymmetric(fact) ? { places: places.toReversed(), fact } : [],
  );
  const gathered = joined(joined([...facts, ...mirrored].map(asInvariant), 1), 0);
  return uniqueBy(gathered, ({ at: sets, fact }) => {
    const sides = sets.map(String);
    return `${(isSymmetric(fact) ? sides.sort() : sides).join(";")} ${formulaKey(fact)}`;
  });
}
