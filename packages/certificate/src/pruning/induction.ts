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
  variable,
  variablesOf,
} from "@proofspace/logic";
import { after, IDENTITY, type Transition } from "@proofspace/program";
import type { Arc, Named } from "./places.ts";
import { assignments, type Invariant, instantiate, type Setting } from "./setting.ts";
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

/** All groups of `size` threads at these places, up to the order of the threads. */
function groups(places: readonly number[], size: number): Named[][] {
  if (size === 0) return [[]];
  return groups(places, size - 1).flatMap((group) =>
    places
      .filter((place) => place >= (group.at(-1)?.place ?? 0))
      .map((place) => [...group, { thread: `b${size}`, place }]),
  );
}

/** Every scenario that invariants of up to `arity` threads must survive. A fact of two threads needs a third. */
export function scenarios({ graph, question }: Setting, arity: number): Scenario[] {
  const { threads } = question.program;
  const most = threads === "any" ? Number.POSITIVE_INFINITY : threads;
  const everywhere = range(graph.places.length);
  return range(arity + 1).flatMap((size) => [
    ...(size <= most ? groups(graph.entries, size).map((bystanders) => ({ bystanders })) : []),
    ...(size < most
      ? groups(everywhere, size).flatMap((bystanders) => graph.arcs.map((arc) => ({ arc, bystanders })))
      : []),
  ]);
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
  for (const name of variablesOf(fact)) demand(allowed.has(name), `an invariant reads ${name}, which it may not`);
}

function checkTallies({ tallies, graph, indexer }: Setting): void {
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
  return {
    says: `the invariants ${arc ? `survive step ${arc.step} (line ${line})` : "hold at the start"}${seen}`,
    refutation: and(premiseOf(setting, scenario), not(all(demands.map(({ fact }) => fact)))),
  };
}

export function arityOf(invariants: readonly Invariant[]): number {
  return invariants.reduce((most, invariant) => Math.max(most, invariant.at.length), 0);
}

/** The invariants hold at the start and after every step of every thread, for every thread count of the claim. */
export function* inductionObligations(setting: Setting): Generator<Obligation> {
  const { invariants } = setting.preparation;
  checkTallies(setting);
  if (invariants.length === 0) return;
  for (const invariant of invariants) checkVocabulary(setting, invariant);
  for (const scenario of scenarios(setting, arityOf(invariants))) {
    const demands = demandsOf(setting, scenario);
    if (demands.length > 0) yield obligationOf(setting, scenario, demands);
  }
}
