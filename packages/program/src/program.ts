import { all, cellsRead, type Formula, ge, le, substitute, type Term, variable } from "@proofspace/logic";
import type { Sentence } from "./qltl.ts";
import type { Transition } from "./transition.ts";

/** A place in a source file, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
  /** Of a program in several files, the name of any but the first. */
  readonly file?: string;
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
  /** Of a signed integer of C: the width that a machine gives it. It is unbounded all the same. */
  readonly bits?: number;
  /** Of an enumeration: the names of the values 0, 1 … */
  readonly values?: readonly string[];
  /** Present if it is an array, which is global and has a cell for every integer. The type and bounds are its cells'. */
  readonly array?: {
    /** Steps guard their own accesses, so this only says which cells matter. No step writes what it reads. */
    readonly size?: Term;
    /** Holds of every cell at the start, whose value is the variable `CELL`. It may read integer globals. */
    readonly initial?: Formula;
  };
}

export const CELL = "#cell";

/** Threads that start alike. Identities are given to the kinds in their order. */
export interface Kind {
  readonly name: string;
  /** At least 1. */
  readonly count: ThreadCount;
  /** The global that holds the count. No step writes it. */
  readonly variable: string;
  readonly entry: number;
  /** Holds of each of its threads at the start, beside `Program.initial`. */
  readonly initial: Formula;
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
  /** A `failure` that touches a cell outside its array, and is none of an `assert`. */
  readonly violates?: "bounds";
  readonly text: string;
  /** The names, without `@`, of the statements that it executes. */
  readonly labels?: readonly string[];
  readonly position: Position;
  /** The construct that it over-approximates, if any. A run through such a step is no counterexample. */
  readonly approximates?: string;
  readonly relation?: RelationUse;
  /** Of an idle step of C: what the thread waits for, and the variable that says whether that is held, if it is a lock. */
  readonly awaits?: { readonly text: string; readonly lock?: string };
}

/** The step tests that a relation holds of some terms, or that it does not. As a reader gives it, it always holds. */
export interface RelationUse {
  readonly role: "assumes" | "establishes";
  readonly name: string;
  readonly arguments: readonly Term[];
}

export const HEAP_READINGS = ["runs", "long-runs", "shapes", "contents"] as const;

/** What is claimed of a relation's arguments. */
export interface Relation {
  readonly name: string;
  readonly holds: Formula;
}

/** Which graph of a C file some evidence is about. */
export interface HeapReading {
  readonly name: (typeof HEAP_READINGS)[number];
  /** Whether a run stops at an invalid access. */
  readonly assumesSafety: boolean;
  /** A relation that is left out always holds. */
  readonly relations: readonly Relation[];
}

export interface Property {
  readonly name: string;
  /** `assertions` says that no `failure` is reached. Only `temporal` properties count idle steps. */
  readonly kind: "termination" | "assertions" | "temporal" | "invariant";
  /** Of `assertions`: it speaks of the failures that violate `bounds`, and of no others. */
  readonly of?: "bounds";
  /**
   * What every infinite run must satisfy: `false` for termination. Unused for assertions. Of an `invariant`, one state
   * atom under any number of `forall`s, which every reachable state must satisfy.
   */
  readonly sentence: Sentence;
  /** The sentence says that every fair run of a C program ends. No fair run need be infinite then. */
  readonly ends?: true;
}

/** The graph that every thread runs. Formulas name a local plainly, and mean the copy of the thread that moves. */
export interface Program {
  /** With kinds, their total if each count is fixed. */
  readonly threads: ThreadCount;
  /**
   * Which global is N, and which local is the thread's identity, from 0 to N - 1. No step writes them, and `initialOf`
   * says what they hold. A program with kinds, or with a state atom that speaks of threads, has them.
   */
  readonly identities?: { readonly count: string; readonly self: string };
  /** All kinds share the locations, the steps and the list of locals. `entry` is then the first kind's. */
  readonly kinds?: readonly Kind[];
  readonly variables: readonly Variable[];
  readonly locations: readonly Location[];
  readonly entry: number;
  readonly steps: readonly Step[];
  /** Holds of the globals and each thread's locals at the start. */
  readonly initial: Formula;
  readonly properties: readonly Property[];
  /** What a YES takes for granted, such as `memory safety`. */
  readonly assumes: readonly string[];
  /** Present if it is not the first reading of its file. */
  readonly reading?: HeapReading;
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

/** Whether the property is refuted by a finite run, so that fairness and ranks play no part in it. */
export function isSafety({ kind }: Property): boolean {
  return kind === "assertions" || kind === "invariant";
}

/** Whether taking the step violates the property. */
export function fails(property: Property, step: Step): boolean {
  return property.kind === "assertions" && step.kind === "failure" && step.violates === property.of;
}

function withinBounds({ min, max }: Variable, value: Term): Formula[] {
  return [...(min === undefined ? [] : [ge(value, min)]), ...(max === undefined ? [] : [le(value, max)])];
}

/** The bounds of these variables, arrays aside. */
export function domainOf(variables: readonly Variable[]): Formula {
  return all(variables.flatMap((each) => (each.array ? [] : withinBounds(each, variable(each.name)))));
}

/** What holds of a cell of the array with this value: its bounds, and at the start its initial condition too. */
export function cellCondition(array: Variable, value: Term, when: "always" | "start"): Formula {
  const initial = when === "start" ? array.array?.initial : undefined;
  const started = initial ? [substitute(initial, (name) => (name === CELL ? value : undefined))] : [];
  return all([...withinBounds(array, value), ...started]);
}

/** `cellCondition` of each cell that the query reads of the program's arrays. Add it after `quantifierFacts`. */
export function cellFacts(program: Program, query: Formula, when: "always" | "start" = "always"): Formula {
  return all(
    cellsRead(query).flatMap(({ array, value }) => {
      const declared = program.variables.find((each) => each.array && each.name === array);
      return declared ? [cellCondition(declared, value, when)] : [];
    }),
  );
}
