import {
  and,
  at,
  demand,
  type Formula,
  isFalse,
  memo,
  not,
  type Obligation,
  simplify,
  some,
  TRUE,
  variablesOf,
} from "@proofspace/logic";
import {
  after,
  countVariables,
  domainOf,
  kindsOf,
  outgoing,
  type Program,
  type Question,
  type ThreadName,
  type Transition,
} from "@proofspace/program";
import { type Coarsening, pathsOf } from "./coarsening.ts";

/** A location cut into cases on the thread's own locals. A thread picks a case that holds as it arrives. */
export interface Split {
  readonly location: number;
  readonly cases: readonly Formula[];
}

/** A location, or one case of it, for the threads of one kind. */
export interface Place {
  readonly kind: number;
  readonly location: number;
  readonly when: Formula;
}

/** A step between two places. */
export interface Arc extends Transition {
  readonly id: number;
  readonly step: number;
  /** The steps that follow it at once, if locations are bypassed. */
  readonly joined: readonly number[];
  readonly source: number;
  readonly target: number;
}

export interface ThreadGraph {
  readonly places: readonly Place[];
  readonly arcs: readonly Arc[];
  /** The places of each kind's entry location. */
  readonly entries: readonly number[];
}

/** One of the few distinct threads that a query names. */
export interface Named {
  readonly thread: ThreadName;
  readonly place: number;
}

/** The name of the number of threads at a place, tracked ones included. */
export function counterName(place: number): string {
  return `#${place}`;
}

export function isCounter(name: string): boolean {
  return /^#\d/.test(name);
}

/** The places that a thread can reach, as far as the guards show with no solver, and the arcs between them. */
export function threadGraph(question: Question, splits: readonly Split[], coarsening: Coarsening = {}): ThreadGraph {
  const { program } = question;
  const casesAt = new Map(splits.map(({ location, cases }) => [location, cases]));
  const stepsFrom = outgoing(program.locations.length, pathsOf(question, coarsening));
  const places: Place[] = [];
  const numbers = new Map<string, number>();
  /** The places of a location that can be entered, each with the condition on entering it. */
  const enter = (kind: number, location: number, condition: (when: Formula) => Formula) =>
    (casesAt.get(location) ?? [TRUE]).flatMap((when, index) => {
      const guard = simplify(condition(when));
      if (isFalse(guard)) return [];
      const target = memo(numbers, `${kind} ${location} ${index}`, () => places.push({ kind, location, when }) - 1);
      return [{ guard, target }];
    });
  const entries = kindsOf(program)
    .flatMap(({ entry, initial }, kind) => enter(kind, entry, (when) => and(program.initial, initial, when)))
    .map(({ target }) => target);
  const arcs: Arc[] = [];
  for (const [source, place] of places.entries()) {
    for (const step of at(stepsFrom, place.location)) {
      const taken = (when: Formula) => and(place.when, step.guard, after(step, when));
      for (const { guard, target } of enter(place.kind, step.target, taken)) {
        arcs.push({
          id: arcs.length,
          step: step.id,
          joined: step.joined,
          source,
          target,
          guard,
          updates: step.updates,
          choices: step.choices,
        });
      }
    }
  }
  return { places, arcs, entries };
}

/**
 * Cases read only the thread's locals and the counts, so no other thread changes them, and cover every state, so none is
 * lost.
 */
export function splitObligations(program: Program, splits: readonly Split[]): Obligation[] {
  const locals = program.variables.filter(({ scope }) => scope === "local");
  const names = new Set([...locals.map(({ name }) => name), ...countVariables(program)]);
  return splits.map(({ location, cases }) => {
    const read = cases.flatMap((when) => [...variablesOf(when)]);
    demand(
      read.every((name) => names.has(name)),
      `the cases of location ${location} read more than the thread's own locals`,
    );
    return {
      says: `the cases of location ${location} cover every state`,
      refutation: and(domainOf(locals), not(some(cases))),
    };
  });
}
