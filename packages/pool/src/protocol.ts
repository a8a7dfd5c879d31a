import type { CompiledZ3 } from "@proofspace/logic";
import type { Profile } from "./plugins/calls.ts";

/** The plug-ins of a run. */
export interface Lineup {
  /** Those to ask, in order. */
  readonly names: readonly string[];
  /** Those of them that the user brought. */
  readonly guests: readonly Profile[];
  /** Whether every rank and every recurrent set must come from them. */
  readonly exclusive: boolean;
  /** Whether each problem that they are posed is exported. */
  readonly exported: boolean;
}

/** A question, packed once. Each worker unpacks it once too, however many tasks are about it. */
export interface SharedQuestion {
  /** Workers may serve one pool after another, and each pool numbers its questions afresh. */
  readonly pool: string;
  readonly id: number;
  readonly packed: unknown;
}

/** A task, as a worker receives it. */
export interface Order {
  readonly task: string;
  readonly input: unknown;
  /** The field `question` of the input, if it has one. */
  readonly question?: SharedQuestion;
  readonly lineup: Lineup;
  /** The worker's end of `Host.openLine`, if the task may need one. */
  readonly line?: unknown;
  /** Absent until some task has needed it. */
  readonly z3?: CompiledZ3;
  readonly heartbeat: SharedArrayBuffer;
}

export interface PluginUse {
  readonly name: string;
  readonly calls: number;
  readonly seconds: number;
}

export interface PluginFault {
  readonly plugin: string;
  readonly cause: string;
}

export type Reply =
  | {
      readonly kind: "done";
      readonly output: unknown;
      readonly work: number;
      readonly uses: readonly PluginUse[];
      readonly faults: readonly PluginFault[];
    }
  /** The task is to be ordered again, with Z3. */
  | { readonly kind: "needs Z3" }
  /** The task threw, or Z3 crashed under it. */
  | { readonly kind: "failed"; readonly cause: string }
  /** The worker can run no task, for it cannot start Z3. */
  | { readonly kind: "unfit"; readonly cause: string };
