import type { PropertyView, Threads } from "./result.ts";

/** A program as it was understood: the graph that each thread runs, and its properties. */
export interface ProgramView {
  readonly file: string;
  readonly source: readonly string[];
  readonly threads: Threads;
  readonly variables: readonly {
    readonly name: string;
    readonly scope: "global" | "local";
    readonly type: "int" | "nat" | "bool";
    /** Of an enumeration: the names of the values 0, 1 … */
    readonly values?: readonly string[];
    /** With no size, it has a cell for every integer. `initial` holds of each cell at the start. */
    readonly array?: { readonly size?: string; readonly initial?: string };
  }[];
  /** The kinds of thread, if the file declares any. `entry` is then the first one's. */
  readonly kinds?: readonly {
    readonly name: string;
    readonly threads: Threads;
    readonly entry: number;
    readonly initial: string;
  }[];
  readonly initial: string;
  /** A location with no line is one at which a thread has finished. */
  readonly locations: readonly { readonly name?: string; readonly line?: number }[];
  readonly entry: number;
  readonly steps: readonly {
    readonly source: number;
    readonly target: number;
    readonly kind: "command" | "idle" | "failure";
    readonly line: number;
    /** As written. */
    readonly text: string;
    /** As understood: a guard in brackets and a simultaneous assignment. `?0`, `?1` … are any integers. */
    readonly meaning: string;
  }[];
  readonly properties: readonly PropertyView[];
  readonly assumes: readonly string[];
}
