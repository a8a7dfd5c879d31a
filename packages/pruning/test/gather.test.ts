import type { Invariant } from "@proofspace/certificate";
import { FALSE, formulaKey, ge, gt, ne, range, tuples, variable } from "@proofspace/logic";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gatherPairs, type Placed } from "../src/invariants/gather.ts";

const [mine, theirs] = [variable("m@1"), variable("m@2")];
const SYMMETRIC = [FALSE, ne(mine, theirs)];
const FACTS = [...SYMMETRIC, gt(mine, theirs), ge(theirs, 1)];

/** What the facts say, place by place, whichever way round a symmetric one is stated. */
function meaning(facts: readonly Placed[]): Set<string> {
  const ordered = ({ places, fact }: Placed) => (SYMMETRIC.includes(fact) ? places.toSorted() : places);
  return new Set(facts.map((one) => `${ordered(one)} ${formulaKey(one.fact)}`));
}

const spread = ({ at, fact }: Invariant): Placed[] => tuples(at).map((places) => ({ places, fact }));

test("gathering neither adds a fact nor loses one", () => {
  const placed = fc.record({ places: fc.tuple(fc.nat(3), fc.nat(3)), fact: fc.constantFrom(...FACTS) });
  fc.assert(
    fc.property(fc.array(placed, { maxLength: 30, size: "max" }), (facts) => {
      expect(meaning(gatherPairs(facts).flatMap(spread))).toEqual(meaning(facts));
    }),
    { seed: 1 },
  );
});

test("mutual exclusion is one invariant", () => {
  const facts = range(5).flatMap((first) =>
    range(5 - first, first).map((second) => ({ places: [first, second], fact: FALSE })),
  );
  expect(gatherPairs(facts)).toEqual([{ at: [range(5), range(5)], fact: FALSE }]);
});
