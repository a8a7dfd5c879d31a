// A C file can be read again with more of its memory followed. In such a graph a run that makes an invalid access, or
// that the reading loses, ends in an inexact loop. So does one that breaks a relation, and a proof of termination
// thus shows, by induction on the length of a run, that each relation holds wherever a step assumes it.
import {
  at,
  comparisonsOf,
  demand,
  type Formula,
  isArithmetic,
  mapAtoms,
  not,
  showFormula,
  substitute,
  type Term,
  variablesOf,
} from "@proofspace/logic";
import type { HeapReading, Program, RelationUse, Step } from "./program.ts";

export const MEMORY_SAFETY = "memory safety";

/** The names of the two locations with an inexact loop. */
export const INVALID_ACCESS = "invalid access";
export const NOT_FOLLOWED = "not followed";

export function argumentName(index: number): string {
  return `#argument${index}`;
}

export function instanceOf(holds: Formula, values: readonly Term[]): Formula {
  const given = new Map(values.map((term, index) => [argumentName(index), term]));
  demand(
    [...variablesOf(holds)].every((name) => given.has(name)),
    "a relation reads more than its arguments",
  );
  demand(
    comparisonsOf(holds).every(({ term }) => isArithmetic(term)),
    "a relation is not arithmetic",
  );
  mapAtoms(holds, (atom) => {
    demand(atom.kind !== "proposition", "a relation has no Boolean unknowns");
    return atom;
  });
  return substitute(holds, (name) => given.get(name));
}

function related(step: Step, { role, arguments: values }: RelationUse, holds: Formula): Step {
  const fact = instanceOf(holds, values);
  const guard = role === "assumes" ? fact : not(fact);
  return { ...step, guard, text: `[${showFormula(guard)}]` };
}

export function leadsTo({ locations }: Program, { target }: Step, name: string): boolean {
  return at(locations, target).name === name;
}

/** The program that a reader gave for `reading.name`, with the rest of the reading applied to it. */
export function withReading(program: Program, reading: HeapReading): Program {
  const relations = new Map(reading.relations.map(({ name, holds }) => [name, holds]));
  const isStopped = (step: Step) => reading.assumesSafety && leadsTo(program, step, INVALID_ACCESS);
  const steps = program.steps
    .filter((step) => !isStopped(step))
    .map((step, id) => {
      const holds = step.relation && relations.get(step.relation.name);
      return { ...(holds && step.relation ? related(step, step.relation, holds) : step), id };
    });
  const assumes = new Set([...program.assumes, ...(steps.length < program.steps.length ? [MEMORY_SAFETY] : [])]);
  return { ...program, steps, assumes: [...assumes], reading };
}
