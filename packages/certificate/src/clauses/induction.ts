// A clause says that any distinct threads at some positions satisfy a fact. Clauses hold together by induction: each at
// the start, and each after every action, whether one of its threads takes it or another does.
import {
  and,
  at,
  constant,
  demand,
  eq,
  type Formula,
  formulaKey,
  indicator,
  isFalse,
  not,
  type Obligation,
  range,
  simplify,
  type Term,
  TRUE,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { after } from "@proofspace/program";
import type { Clause } from "../pruning/clause-invariant.ts";
import type { Invariant } from "../pruning/preparation.ts";
import { type Rewriting, rewriteTests } from "../pruning/rewriting.ts";
import { MOVER } from "./population.ts";
import { type Assumed, instanceOf, obligationFor, type Query, standing } from "./queries.ts";
import type { System, SystemAction } from "./system.ts";

/** The threads that a clause speaks of, when none of them moves. */
export const BYSTANDERS = ["#x", "#y", "#z"].map(variable);

/** An action, seen by some distinct threads. One of them may be the mover. */
export interface Encounter {
  readonly key: string;
  readonly action: SystemAction;
  readonly threads: readonly Term[];
  /** Which of the threads moves, if one does. */
  readonly mover?: number;
}

/** Every way in which an action can end with distinct threads at these positions. */
export function encounters(system: System, sets: Invariant["at"]): Encounter[] {
  const threads = BYSTANDERS.slice(0, sets.length);
  return system.actions.flatMap((action, index) => {
    const movers = range(sets.length).filter((mover) => action.move && at(sets, mover).includes(action.move.target));
    const own = movers.map((mover) => ({
      key: `${index}.${mover + 1}`,
      action,
      threads: threads.with(mover, MOVER),
      mover,
    }));
    return [{ key: `${index}`, action, threads }, ...own];
  });
}

function everyoneIn({ action, threads, mover }: Encounter): readonly Term[] {
  return action.move && mover === undefined ? [...threads, MOVER] : threads;
}

/** Decides whether two of the threads are the same, so that a write to one's cell leaves the other's as it is. */
function knowingDistinct(threads: readonly Term[]): Rewriting {
  const decided = new Map<string, Term>();
  for (const [index, first] of threads.entries()) {
    for (const second of threads.slice(0, index)) {
      const keyOf = (formula: Formula) => at(indicator(formula).summands, 0).key;
      decided.set(keyOf(eq(first, second)), constant(0)).set(keyOf(not(eq(first, second))), constant(1));
    }
  }
  return (_, key) => decided.get(key);
}

/** A formula about the threads of an encounter, without the cases in which two of them are the same. */
export function simplifiedIn(encounter: Encounter, formula: Formula): Formula {
  return rewriteTests(formula, knowingDistinct(everyoneIn(encounter)));
}

/** The query for an encounter that ends with threads at the positions `sets`, and breaks something. */
export function encounterQuery(
  system: System,
  sets: Invariant["at"],
  encounter: Encounter,
  says: string,
  broken: Formula,
): Query[] {
  const { key, action, mover } = encounter;
  const before = action.move ? sets.toSpliced(mover ?? sets.length, 1, [action.move.source]) : sets;
  const threads = everyoneIn(encounter);
  const formula = simplify(and(standing(system, before, threads), action.guard, broken));
  const line = action.move && system.population.program.steps[action.move.arc.step]?.position.line;
  const taken = action.move ? `step ${action.move.arc.step} (line ${line})` : "the end of a round";
  const by = mover === undefined ? "" : ` of its thread ${mover + 1}`;
  return isFalse(formula) ? [] : [{ key, says: `${says} ${taken}${by}`, formula, threads, action, atStart: false }];
}

/** All that must be refuted for a clause to hold by induction. */
export function inductionQueries(system: System, clause: Invariant, name: string): Query[] {
  const { population } = system;
  const threads = BYSTANDERS.slice(0, clause.at.length);
  const first = not(instanceOf(system, clause, threads));
  const read = [...variablesOf(population.formula(clause.fact, ...threads))];
  const facts = new Map(
    [undefined, ...threads.keys()].map((mover) => [
      mover,
      population.formula(clause.fact, ...(mover === undefined ? threads : threads.with(mover, MOVER))),
    ]),
  );
  const steps = encounters(system, clause.at).flatMap((encounter) => {
    const { action, mover } = encounter;
    const held = mover === undefined || at(clause.at, mover).includes(action.move?.source ?? -1);
    if (held && !read.some((name) => action.updates.has(name))) return [];
    const before = facts.get(mover) as Formula;
    const fact = simplifiedIn(encounter, after(action, before));
    if (held && formulaKey(fact) === formulaKey(before)) return [];
    return encounterQuery(system, clause.at, encounter, `${name} survives`, and(not(fact), held ? before : TRUE));
  });
  return [{ key: "start", says: `${name} holds at the start`, formula: first, threads, atStart: true }, ...steps];
}

/** `clauses` are among those that are `assumed`. */
export function* clauseObligations(
  system: System,
  assumed: Assumed,
  clauses: readonly Clause[],
  word: string,
): Generator<Obligation> {
  for (const [index, clause] of clauses.entries()) {
    demand(clause.at.length <= BYSTANDERS.length, `a ${word} speaks of more than ${BYSTANDERS.length} threads`);
    for (const position of clause.at.flat()) at(system.places, position);
    system.population.demandFormula(clause.fact, clause.at.length, `${word} ${index}`);
    for (const query of inductionQueries(system, clause, `${word} ${index}`)) {
      yield obligationFor(system, assumed, query, clause.supports);
    }
  }
}
