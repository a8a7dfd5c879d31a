import { abstracting } from "./abstraction.ts";
import {
  askPlugins,
  decompose,
  divideGuards,
  dropImpossible,
  farPrecision,
  ifUseful,
  precisionAt,
  withInvariants,
} from "./basic.ts";
import { MANY_STATES, MAX_EFFORT } from "./budgets.ts";
import { byCounters } from "./counters.ts";
import { byAge } from "./partitions.ts";
import { polynomialInvariants } from "./polynomials.ts";
import { loopOf } from "./problem.ts";
import { sinking } from "./sinking.ts";
import { byControl, byEverything, byGuess, byState, splitting } from "./splitting.ts";
import { from, limited, type Tactic } from "./tactic.ts";

/** With no entry to go by, no plug-in spends queries on supporting invariants. */
const plainRank = askPlugins(0, 0, loopOf);
const supportedRank = askPlugins(0);
const dearRank = askPlugins(1, MAX_EFFORT);

const invariants = withInvariants(precisionAt, [plainRank, dearRank]);
const settledFacts = withInvariants((effort) => ({ ...precisionAt(effort), partition: byAge(2) }), [plainRank]);

const polynomials: Tactic = (goal, context) => {
  const rule = polynomialInvariants(goal, context);
  return rule && ifUseful(goal, context, rule, [plainRank, invariants, divideGuards]);
};

const AFTER_SPLIT = [decompose, plainRank, dropImpossible, divideGuards, from(2, askPlugins(1))];
const AFTER_SINK = [...AFTER_SPLIT, settledFacts];
const SECOND_TRY = [...AFTER_SINK, supportedRank, splitting(byControl, AFTER_SPLIT), sinking(2, AFTER_SINK)];

/** The tactics that suit any goal, in the order in which they are tried. */
export const TACTICS: readonly Tactic[] = [
  decompose,
  limited(20, byCounters([decompose, plainRank])),
  plainRank,
  limited(6, splitting(byState(MANY_STATES), AFTER_SPLIT, 3)),
  dropImpossible,
  invariants,
  limited(10, polynomials),
  withInvariants(farPrecision, [plainRank]),
  divideGuards,
  supportedRank,
  dearRank,
  settledFacts,
  limited(2, splitting(byState(1), AFTER_SPLIT)),
  limited(2, splitting(byControl, AFTER_SPLIT)),
  limited(2, sinking(3, AFTER_SINK)),
  from(1, limited(2, splitting(byGuess, AFTER_SPLIT))),
  from(1, limited(1, abstracting([...AFTER_SPLIT, invariants]))),
  from(2, limited(2, splitting(byEverything, AFTER_SPLIT))),
  from(2, limited(2, splitting(byControl, SECOND_TRY))),
  from(3, limited(2, sinking(1, SECOND_TRY))),
  from(3, limited(2, splitting(byGuess, SECOND_TRY))),
];
