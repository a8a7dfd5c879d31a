import {
  add,
  all,
  and,
  at,
  demand,
  type Formula,
  formulaKey,
  not,
  type Obligation,
  range,
  subtract,
  termVariables,
  tuples,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { after, IDENTITY, splitName, type Transition } from "@proofspace/program";
import type { Arc, Named } from "./places.ts";
import { assignments, type Invariant, instantiate } from "./preparation.ts";
import type { Setting } from "./setting.ts";
import { Reckoning, tallyName } from "./tallies.ts";

/** The most threads that one invariant may speak of. */
const MAX_ARITY = 3;

/** The start, or one thread's step, seen by a few other threads. */
export interface Scenario {
  readonly arc?: Arc;
  readonly bystanders: readonly Named[];
}

/** An invariant's instance, as it must hold at the end of a scenario. */
export interface Demanded {
  readonly invariant: number;
  readonly threads: readonly Named[];
  readonly fact: Formula;
}

const MOVER = "a";

/** The groups of threads, up to their order, with one in each of the sets, that fit beside those at `others`. */
function groups(setting: Setting, sets: Invariant["at"], others: readonly number[]): number[][] {
  const sorted = tuples(sets).map((places) => places.sort((a, b) => a - b));
  return sorted.filter((places) => setting.fits([...others, ...places]));
}

function scenariosOf(arc: Arc | undefined, places: readonly (readonly number[])[]): Scenario[] {
  return uniqueBy(places, String)
    .sort((a, b) => a.length - b.length)
    .map((group) => ({
      ...(arc && { arc }),
      bystanders: group.map((place, index) => ({ thread: `b${index + 1}`, place })),
    }));
}

/**
 * The scenarios in which this step, or else the start, can break one of the invariants. A step does so only if it changes
 * what a fact says, or takes its own thread into one of the fact's sets. A fact of two threads and a global needs a third.
 */
export function scenarios(
  setting: Setting,
  arc: Arc | undefined,
  invariants = setting.preparation.invariants,
): Scenario[] {
  if (!arc) {
    const atEntries = (set: readonly number[]) => set.filter((place) => setting.graph.entries.includes(place));
    return scenariosOf(
      arc,
      invariants.flatMap(({ at: sets }) => groups(setting, sets.map(atEntries), [])),
    );
  }
  const shared = setting.transition(arc, MOVER);
  const tallies = new Set(range(setting.tallies.length).map(tallyName));
  const written = new Set(arc.updates.keys());
  const disturbed = invariants.flatMap(({ at: sets, fact }) => {
    const read = [...variablesOf(fact)];
    const later = read.some((name) => shared.updates.has(name)) ? after(shared, fact) : fact;
    const changes =
      read.some((name) => tallies.has(name)) || (later !== fact && formulaKey(later) !== formulaKey(fact));
    const writesOwn = (thread: number) =>
      read.map(splitName).some((name) => name.thread === `${thread}` && written.has(name.base));
    const asMover = sets.flatMap((set, index) =>
      set.includes(arc.target) && (changes || !set.includes(arc.source) || writesOwn(index + 1))
        ? [sets.toSpliced(index, 1)]
        : [],
    );
    return changes ? [sets, ...asMover] : asMover;
  });
  const distinct = uniqueBy(disturbed, (sets) => sets.join(";"));
  return scenariosOf(
    arc,
    distinct.flatMap((sets) => groups(setting, sets, [arc.source])),
  );
}

/** The threads of a scenario as it begins: the one that moves, if any, and then the bystanders. */
export function namedBefore({ arc, bystanders }: Scenario): readonly Named[] {
  return arc ? [{ thread: MOVER, place: arc.source }, ...bystanders] : bystanders;
}

/** The threads of a scenario as it ends. */
export function namedAfter({ arc, bystanders }: Scenario): readonly Named[] {
  return arc ? [{ thread: MOVER, place: arc.target }, ...bystanders] : bystanders;
}

/** The scenario's step, with what it does to the tallies. What the others add changes only with a global that it reads. */
export function effectOf(setting: Setting, scenario: Scenario): Transition {
  const { arc } = scenario;
  if (!arc) return IDENTITY;
  const step = setting.transition(arc, MOVER);
  const [before, later] = [namedBefore(scenario), namedAfter(scenario)];
  const updates = new Map(step.updates);
  const guards = [step.guard];
  for (const [index, tally] of setting.tallies.entries()) {
    const name = tallyName(index);
    const read = termVariables(tally.weight, variablesOf(tally.when));
    const disturbed = setting.indexer.globals.some((global) => read.has(global) && step.updates.has(global));
    if (!disturbed && tally.place !== arc.source && tally.place !== arc.target) continue;
    const next = new Reckoning(setting.indexer, tally, `${name}'`, step);
    const named = next.ofNamed(later);
    const earlier = new Reckoning(setting.indexer, tally, name).ofNamed(before);
    const others = disturbed
      ? next.ofOthers(before, (witness) => setting.beside(before, witness))
      : { ...earlier, term: subtract(variable(name), earlier.term) };
    updates.set(name, add(named.term, others.term));
    guards.push(named.facts, others.facts);
  }
  return { ...step, guard: all(guards), updates };
}

/** What holds as the scenario begins. */
export function premiseOf(setting: Setting, scenario: Scenario): Formula {
  if (!scenario.arc) return setting.atStart(scenario.bystanders);
  return and(setting.amongOthers(namedBefore(scenario)), effectOf(setting, scenario).guard);
}

/** The instances that involve all the bystanders, less those that held before and that the step leaves as they are. */
export function demandsOf(setting: Setting, scenario: Scenario): Demanded[] {
  const { arc, bystanders } = scenario;
  const named = namedAfter(scenario);
  const effect = effectOf(setting, scenario);
  return setting.preparation.invariants.flatMap(({ at: sets, fact: general }, invariant) => {
    if (sets.length < bystanders.length || sets.length > named.length) return [];
    return assignments(sets, named).flatMap((threads) => {
      if (!bystanders.every((one) => threads.includes(one))) return [];
      const before = instantiate(general, threads);
      const fact = after(effect, before);
      const held = arc && threads.every((one, index) => one.thread !== MOVER || sets[index]?.includes(arc.source));
      return held && formulaKey(fact) === formulaKey(before) ? [] : [{ invariant, threads, fact }];
    });
  });
}

function checkVocabulary(setting: Setting, { at: sets, fact }: Invariant): void {
  demand(sets.length <= MAX_ARITY, `an invariant speaks of more than ${MAX_ARITY} threads`);
  const tallies = range(setting.tallies.length).map(tallyName);
  const allowed = new Set([...setting.indexer.variables(sets.length), ...setting.counters, ...tallies]);
  for (const place of sets.flat()) at(setting.graph.places, place);
  for (const name of variablesOf(fact)) demand(allowed.has(name), `an invariant reads ${name}, which it may not`);
}

function checkTallies({ tallies, graph, indexer, preparation }: Setting): void {
  for (const name of (preparation.owners ?? []).flatMap((identity) => [...termVariables(identity)]))
    demand(indexer.globals.includes(name), `an owner's identity reads ${name}, which is no global`);
  const allowed = new Set([...indexer.globals, ...indexer.locals]);
  for (const { place, when, weight } of tallies) {
    at(graph.places, place);
    for (const name of termVariables(weight, variablesOf(when)))
      demand(allowed.has(name), `a tally reads ${name}, which it may not`);
  }
}

export function obligationOf(setting: Setting, scenario: Scenario, demands: readonly Demanded[]): Obligation {
  const { arc, bystanders } = scenario;
  const seen =
    bystanders.length > 0 ? `, for threads at places ${bystanders.map(({ place }) => place).join(", ")}` : "";
  const line = arc && setting.question.program.steps[arc.step]?.position.line;
  const broken = and(premiseOf(setting, scenario), not(all(demands.map(({ fact }) => fact))));
  return {
    says: `the invariants ${arc ? `survive step ${arc.step} (line ${line})` : "hold at the start"}${seen}`,
    refutation: setting.completed(broken, namedBefore(scenario), arc ? "always" : "start"),
  };
}

/** The invariants hold at the start and after every step of every thread, for every thread count of the claim. */
export function* inductionObligations(setting: Setting): Generator<Obligation> {
  const { invariants } = setting.preparation;
  checkTallies(setting);
  if (invariants.length === 0) return;
  for (const invariant of invariants) checkVocabulary(setting, invariant);
  for (const arc of [undefined, ...setting.graph.arcs]) {
    for (const scenario of scenarios(setting, arc)) {
      const demands = demandsOf(setting, scenario);
      if (demands.length > 0) yield obligationOf(setting, scenario, demands);
    }
  }
}
