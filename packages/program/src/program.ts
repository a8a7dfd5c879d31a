import { all, type Formula, ge, le, variable } from "@proofspace/logic";
import type { Sentence } from "./qltl.ts";
import type { Transition } from "./transition.ts";

/** A place in a source file, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export type ThreadCount = number | "any";

export interface Variable {
  /** Letters, digits, `_` and `.`, with no digit or `.` first, and neither `true` nor `false`. Readers see to that. */
  readonly name: string;
  readonly scope: "global" | "local";
  /** A `bool` is 0 or 1. */
  readonly type: "int" | "nat" | "bool";
  /** Bounds that the initial condition establishes and every step keeps, so proofs may assume them. */
  readonly min?: bigint;
  readonly max?: bigint;
}

export interface Location {
  /** Its name in the source, if it has one. */
  readonly name?: string;
  readonly position?: Position;
  /** At the head of a loop, for witnesses: how the source spells the variables that are in scope there. */
  readonly sourceNames?: ReadonlyMap<string, string>;
  /** There too: a statement that every round passes, and one, if any, before which the values are those at the head. */
  readonly waypoints?: { readonly round: Position; readonly arrival?: Position; readonly branches?: boolean };
}

/** One indivisible move of a thread: a command of the paper. Each path through an `atomic` block is a step. */
export interface Step extends Transition {
  /** Its index in `Program.steps`. */
  readonly id: number;
  readonly source: number;
  readonly target: number;
  /** An `idle` step is a loop that changes nothing. A `failure` is an `assert` whose condition is false. */
  readonly kind: "command" | "idle" | "failure";
  readonly text: string;
  readonly position: Position;
  /** The construct that it over-approximates, if any. A run through such a step is no counterexample. */
  readonly approximates?: string;
}

export interface Property {
  readonly name: string;
  /** `assertions` says that no `failure` is reached. Only `temporal` properties count idle steps. */
  readonly kind: "termination" | "assertions" | "temporal";
  /** What every infinite run must satisfy: `false` for termination. Unused for assertions. */
  readonly sentence: Sentence;
}

/** The graph that every thread runs. Formulas name a local plainly, and mean the copy of the thread that moves. */
export interface Program {
  readonly threads: ThreadCount;
  readonly variables: readonly Variable[];
  readonly locations: readonly Location[];
  readonly entry: number;
  readonly steps: readonly Step[];
  /** Holds of the globals and each thread's locals at the start. */
  readonly initial: Formula;
  readonly properties: readonly Property[];
  /** What a YES takes for granted, such as `memory safety`. */
  readonly assumes: readonly string[];
}

/** One property of a program, at the program's thread count. */
export interface Question {
  readonly program: Program;
  readonly property: Property;
}

/** The steps that the runs judged by the property can take. */
export function stepsOf({ program, property }: Question): readonly Step[] {
  return property.kind === "temporal" ? program.steps : program.steps.filter((step) => step.kind !== "idle");
}

/** The bounds of these variables. */
export function domainOf(variables: readonly Variable[]): Formula {
  return all(
    variables.flatMap(({ name, min, max }) => [
      ...(min === undefined ? [] : [ge(variable(name), min)]),
      ...(max === undefined ? [] : [le(variable(name), max)]),
    ]),
  );
}
