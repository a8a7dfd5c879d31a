import type { Evidence } from "@proofspace/certificate";
import type { Solver } from "@proofspace/logic";
import type { HeapReading, Program, Question } from "@proofspace/program";
import type { Portfolio } from "@proofspace/ranking";

/** What a task works with. Both are new for each task, so that its result depends on its input alone. */
export interface Workbench {
  readonly solver: Solver;
  readonly plugins: Portfolio;
}

/** Restartable work for the pool. It keeps no state, ends within a budget of work, and takes and gives plain data. */
export interface Task<Input, Output> {
  readonly name: string;
  /** The most work that one query may take, where the solver's default is too little. */
  readonly queryWork?: number;
  /** How many milliseconds it may compute without calling `solver.charge` until it counts as hung. 10,000 by default. */
  readonly patience?: number;
  /** Whether its question's other tasks wait until it ends, as they do for the last steps to an answer. */
  readonly urgent?: boolean;
  run(input: Input, bench: Workbench): Output;
}

export type Strategy = "auto" | "lassos";

export type Progress =
  | { readonly kind: "phase"; readonly phase: string }
  | { readonly kind: "lassos"; readonly proved: number; readonly basis: number }
  /** What is known so far, and what is left, for a run that ends early. Each replaces the last of its topic. */
  | { readonly kind: "established" | "left"; readonly topic: string; readonly text: string }
  | { readonly kind: "warning"; readonly text: string };

/** One question's search, as the coordinating thread sees it. */
export interface Search {
  readonly question: Question;
  readonly strategy: Strategy;
  /**
   * Runs a task on the pool, after those that this engine has asked for. Gives undefined if it was lost to a dead or
   * hung worker. Never settles once the search is over, which is how an engine ends.
   */
  run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output | undefined>;
  report(progress: Progress): void;
  /** For C: the program in a reading that follows more of memory, unless that reading cannot take it. */
  readonly reread?: (name: HeapReading["name"]) => Promise<Program | undefined>;
}

/** Why an engine ended with no evidence. */
export interface StopReason {
  /**
   * `budget`: more work might have helped. `exhausted`: it tried all that it knows. `unsupported`: its rule does not
   * take this question. `fault`: a task was lost, or its evidence was not accepted.
   */
  readonly kind: "budget" | "exhausted" | "unsupported" | "fault";
  readonly text: string;
}

export interface Stopped {
  readonly kind: "unknown";
  readonly reason: StopReason;
}

export function stopped(kind: StopReason["kind"], text: string): Stopped {
  return { kind: "unknown", reason: { kind, text } };
}

export const TASK_LOST = stopped("fault", "a worker was lost");

/** Evidence is only a proposal until the checker has accepted it. It has a `question` if it is about another reading. */
export type Outcome =
  { readonly kind: "evidence"; readonly evidence: Evidence; readonly question?: Question } | Stopped;

/** A way to look for an answer. It holds the state of its loop, and leaves all heavy work to tasks. */
export type Engine = (search: Search) => Promise<Outcome>;
