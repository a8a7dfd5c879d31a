// All that the search needs of the platform. `node/` is the host for Node; nothing else in or below this package knows it.
import type { CompiledZ3, Z3 } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import type { Errand, Response } from "./plugins/calls.ts";
import type { Order, Reply } from "./protocol.ts";

/** Threads that each serve orders with what `serveOrders` gives. */
export interface Threads {
  /** Rejects if the order's thread dies. `kill` ends that thread, and another takes its place. */
  run(order: Order, kill: AbortSignal): Promise<Reply>;
  /** Why a thread last died with no order in hand, if one has. */
  readonly lastDeath?: string;
}

/** One run of a task. Its times are on the clock of `performance.now()`. */
export interface TaskRecord {
  readonly task: string;
  /** When it was asked for, started and ended. */
  readonly asked: number;
  readonly since: number;
  readonly until: number;
  readonly work: number;
}

/** The coordinating thread's side. */
export interface Host {
  /** How many threads can run at once. */
  readonly cores: number;
  startThreads(count: number): Threads;
  /** Called when a task first needs Z3, which many runs never do. */
  compileZ3(): Promise<CompiledZ3>;
  /** A form of the question that is cheap to send with each order. */
  pack(question: Question): unknown;
  /** Calls back once every promise that can settle now has done so. */
  defer(callback: () => void): void;
  /** The milliseconds of processor time that all threads have had, where that can be known. */
  cpuTime?(): number;
  profile?(record: TaskRecord): void;
  /** A way for one task to run errands, where users may bring plug-ins. Its `end` goes with the order. */
  openLine?(serve: (errand: Errand) => Promise<Response>): { readonly end: unknown; close(): void };
}

/** A worker's side. */
export interface WorkerHost {
  unpack(packed: unknown): Question;
  startZ3(compiled: CompiledZ3): Promise<Z3>;
  /** Blocks until the response comes. Meanwhile it calls `waiting` now and then, which may throw. */
  sendErrand?(line: unknown, errand: Errand, waiting: () => void): Response;
}
