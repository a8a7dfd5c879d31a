import { ENVIRONMENT, isCounter } from "@proofspace/certificate";
import { askPlugins, decompose, divideGuards, dropImpossible, impossibleAmong } from "../basic.ts";
import { MAX_EFFORT } from "../budgets.ts";
import { from, limited, type Tactic } from "../tactic.ts";
import { TACTICS } from "../tactics.ts";
import { casesOfChanging, casesOfConstant, sinkTested } from "./cases.ts";
import { nameThread } from "./naming.ts";
import { countPigeons } from "./pigeonhole.ts";
import { settle, settleNamed } from "./settling.ts";

/** Ranks over the counters only say again which cycles a thread can stay in, at more cost and less plainly. */
const plainRank: Tactic = (goal, context) =>
  askPlugins(0)({ ...goal, variables: goal.variables.filter((name) => !isCounter(name)) }, context);

/** The rules that name no thread but to see which components of its graph are left. */
const DIRECT: readonly Tactic[] = [
  decompose,
  nameThread([decompose]),
  dropImpossible,
  plainRank,
  limited(8, settle(true)),
  countPigeons,
  sinkTested,
  casesOfConstant,
];

const dropOwnImpossible: Tactic = (goal, context) =>
  impossibleAmong(goal, context, ({ moves }) => moves.some(({ thread }) => thread !== ENVIRONMENT));

/** What is tried on a thread that has just been named. Steps of the others are not its business. */
const OF_NAMED: readonly Tactic[] = [decompose, dropOwnImpossible, plainRank, limited(24, settleNamed), sinkTested];

const NAMING: readonly Tactic[] = [...DIRECT, limited(50, nameThread(OF_NAMED))];

const WITH_ENVIRONMENT: readonly Tactic[] = [
  ...NAMING,
  from(1, divideGuards),
  from(1, limited(10, nameThread(NAMING))),
  from(1, askPlugins(0, MAX_EFFORT)),
  from(2, limited(4, casesOfChanging(NAMING))),
  from(2, limited(4, nameThread([...OF_NAMED, divideGuards, settle(false), askPlugins(1, MAX_EFFORT)]))),
];

const ALL_TRACKED: readonly Tactic[] = [decompose, dropImpossible, askPlugins(0), limited(8, settle(true)), ...TACTICS];

function onlyIf(hasEnvironment: boolean): (tactic: Tactic) => Tactic {
  return (tactic) => (goal, context) =>
    (goal.environment !== undefined) === hasEnvironment ? tactic(goal, context) : undefined;
}

export const CONCURRENT_TACTICS: readonly Tactic[] = [
  ...WITH_ENVIRONMENT.map(onlyIf(true)),
  ...ALL_TRACKED.map(onlyIf(false)),
];
