// The rules of pruning that rest on clauses. `safe` closes a goal of a safety property. `fates` closes components of any
// other goal, by taking away fates until no run is left.
import {
  and,
  at,
  demand,
  FALSE,
  type Formula,
  ge,
  gt,
  inRange,
  isTrue,
  lt,
  nameOf,
  not,
  type Obligation,
  range,
  substitute,
  type Term,
  TRUE,
  variable,
} from "@proofspace/logic";
import { fails, identitiesOf, identityOf, isSafety, kindsOf, type Sentence, termAfter } from "@proofspace/program";
import type { Clause, ClauseInvariant, Support } from "../pruning/clause-invariant.ts";
import type { Goal, Reduction } from "../pruning/goal.ts";
import { acceptingComponents } from "../pruning/graph-rules.ts";
import type { Invariant } from "../pruning/preparation.ts";
import type { Setting } from "../pruning/setting.ts";
import { Ending, type Fate } from "./fates.ts";
import { clauseObligations, encounterQuery, encounters, simplifiedIn } from "./induction.ts";
import { LimitProgram, type LimitSystem, ROUND, type Watch } from "./limit.ts";
import { MOVER } from "./population.ts";
import { obligationFor, type Query, standing } from "./queries.ts";
import { overLocations, overPositions, programSystem, type System } from "./system.ts";

function invariantOf({ preparation }: Setting): ClauseInvariant {
  return preparation.clauses ?? { ghosts: [], clauses: [] };
}

/** The clauses of the preparation hold in every reachable state. */
export function clauseInvariantObligations(setting: Setting): Iterable<Obligation> {
  const { ghosts, clauses } = invariantOf(setting);
  if (clauses.length === 0) return [];
  return clauseObligations(programSystem(setting, ghosts), { clause: clauses, lemma: [] }, clauses, "clause");
}

/** The clauses leave no state that violates the property. */
export interface Safe {
  readonly rule: "safe";
  readonly supports: readonly Support[];
}

/** The states that violate a safety property. */
export function safetyQueries(setting: Setting, system: System): Query[] {
  const { property } = setting.question;
  const { population } = system;
  demand(isSafety(property), "the property is no safety property");
  if (property.kind === "assertions") {
    return system.actions.flatMap(({ move, guard }, index) => {
      const step = move && at(population.program.steps, move.arc.step);
      if (!move || !step || !fails(property, step)) return [];
      const formula = and(standing(system, [[move.source]], [MOVER]), guard);
      const says = `the clauses rule out the failure at line ${step.position.line}`;
      return [{ key: `${index}`, says, formula, threads: [MOVER], atStart: false }];
    });
  }
  const [threads, ranges] = [new Map<string | undefined, Term>(), [] as Formula[]];
  let sentence: Sentence = property.sentence;
  for (; sentence.kind === "forall"; sentence = sentence.body) {
    const thread = variable(`#violator${ranges.length}`);
    const own = sentence.of === undefined ? undefined : identitiesOf(kindsOf(population.program), sentence.of);
    threads.set(nameOf(identityOf(sentence.thread)), thread);
    ranges.push(own ? inRange(thread, own.low, own.high) : population.isThread(thread));
  }
  demand(sentence.kind === "state" || sentence.kind === "constant", "an invariant must be a state condition");
  const condition = sentence.kind === "state" ? sentence.condition : sentence.value ? TRUE : FALSE;
  const holds = overLocations(
    setting,
    population,
    system.places,
    substitute(condition, (name) => threads.get(name)),
  );
  const says = "the clauses imply the property";
  return [
    { key: "property", says, formula: and(...ranges, not(holds)), threads: [...threads.values()], atStart: false },
  ];
}

export function safe(setting: Setting, { supports }: Safe): Reduction {
  const { ghosts, clauses } = invariantOf(setting);
  const system = programSystem(setting, ghosts);
  const assumed = { clause: clauses, lemma: [] };
  return {
    obligations: safetyQueries(setting, system).map((query) => obligationFor(system, assumed, query, supports)),
    goals: [],
  };
}

/** A step that changes the list of fates. */
export type FateStep =
  /** A thread with this fate takes one of the arcs infinitely often, or it does not. */
  | { readonly step: "split"; readonly fate: number; readonly arcs: readonly number[] }
  | FateRank
  /** Nothing changes any more, and the clauses leave no such state. So no thread has one of the first leader's fates. */
  | ({ readonly step: "halt"; readonly supports: readonly Support[] } & Watch)
  /** The limit program ends fewer than `bound` rounds. So no thread has one of the first leader's fates. */
  | ({
      readonly step: "rounds";
      readonly bound: number;
      readonly supports: readonly Support[];
      readonly lemmas: readonly Clause[];
    } & Watch);

/** Nobody raises the term of a thread with this fate, and the arcs lower it from 0 or more. So they do not recur. */
export interface FateRank {
  readonly step: "rank";
  readonly fate: number;
  readonly term: Term;
  readonly arcs: readonly number[];
  readonly supports: readonly Support[];
}

export interface Fates {
  readonly rule: "fates";
  /** Among the accepting components of the goal. Their edges recur no more. */
  readonly components: readonly number[];
  readonly steps: readonly FateStep[];
}

export const UNWATCHED: Watch = { leaders: [], marks: [] };

export function rankQueries(system: LimitSystem, { fate, term, arcs }: Omit<FateRank, "supports" | "step">): Query[] {
  const { population } = system;
  population.demandTerm(term, 1, "a rank");
  const sets = [range(system.places.length).filter((position) => system.fates[position] === fate)];
  return encounters(system, sets).flatMap((encounter) => {
    const { action, threads, mover } = encounter;
    const before = population.term(term, ...threads);
    const next = termAfter(action, before);
    const lowers = mover !== undefined && arcs.includes(action.move?.arc.id ?? -1);
    const claim = simplifiedIn(encounter, lowers ? and(gt(before, next), ge(before, 0)) : ge(before, next));
    const says = lowers ? "a bounded rank falls with" : "a rank does not rise with";
    return isTrue(claim) ? [] : encounterQuery(system, sets, encounter, says, not(claim));
  });
}

/** That a limit program has a first state. */
export function haltQuery(): Query {
  return {
    key: "halt",
    says: "no reachable state has threads with these fates",
    formula: TRUE,
    threads: [],
    atStart: true,
  };
}

export function roundsQuery(bound: number): Query {
  const formula = not(lt(variable(ROUND), bound));
  return { key: "rounds", says: `the lemmas allow fewer than ${bound} rounds`, formula, threads: [], atStart: false };
}

/** The fates that a step leaves. */
export function fatesAfter(ending: Ending, fates: readonly Fate[], step: FateStep): Fate[] {
  if (step.step === "halt" || step.step === "rounds")
    return fates.filter((_, fate) => !at(step.leaders, 0).fates.includes(fate));
  const fate = at(fates, step.fate);
  return fates.toSpliced(
    step.fate,
    1,
    ...(step.step === "split" ? ending.split(fate, step.arcs) : ending.without(fate, step.arcs)),
  );
}

function stepObligations(ending: Ending, fates: readonly Fate[], step: FateStep): Obligation[] {
  if (step.step === "split") return [];
  const { ghosts, clauses } = invariantOf(ending.setting);
  const { system } = new LimitProgram(ending, fates, ghosts, step.step === "rank" ? UNWATCHED : step);
  const lemmas = step.step === "rounds" ? step.lemmas : [];
  const assumed = { clause: clauses.map((clause): Invariant => overPositions(system.places, clause)), lemma: lemmas };
  const queries =
    step.step === "rank" ? rankQueries(system, step) : [step.step === "halt" ? haltQuery() : roundsQuery(step.bound)];
  return [
    ...clauseObligations(system, assumed, lemmas, "lemma"),
    ...queries.map((query) => obligationFor(system, assumed, query, step.supports)),
  ];
}

export function endingOf(setting: Setting, goal: Goal, components: readonly number[]): Ending {
  demand(!isSafety(setting.question.property), "fates are about infinite runs, and the property is not");
  const accepting = acceptingComponents(goal);
  return new Ending(
    setting,
    goal,
    components.flatMap((component) => at(accepting, component)),
  );
}

export function fates(setting: Setting, goal: Goal, { components, steps }: Fates): Reduction {
  const ending = endingOf(setting, goal, components);
  const obligations: Obligation[] = [];
  let left = ending.fates;
  for (const step of steps) {
    demand(left.length > 0, "the steps go on after the last fate");
    obligations.push(...stepObligations(ending, left, step));
    left = fatesAfter(ending, left, step);
  }
  demand(ending.isImpossible(left), "the fates that are left allow a run");
  const closed = new Set(ending.edges);
  const rest = { ...goal, edges: goal.edges.map((edge) => (closed.has(edge) ? { ...edge, recurs: false } : edge)) };
  return { obligations, goals: acceptingComponents(rest).length > 0 ? [rest] : [] };
}
