import type { HeapReading } from "@proofspace/program";
import type { SourceFile, Toolchain } from "./toolchain.ts";

export interface ReadOptions {
  /** For C, a reading that follows more of memory than the first. */
  readonly heap?: HeapReading["name"];
  /** For C: whether unsigned and narrow types wrap, as they do by default. */
  readonly integers?: "c" | "mathematical";
  /** For C, SV-COMP's reading on this data model: inputs fit their types, and every conversion wraps. */
  readonly machine?: "ILP32" | "LP64";
  /** For C, a coarser reading, in which a size that is computed may be any value. Some stored certificates number its steps. */
  readonly anySizes?: boolean;
  /** For C, a sound reading with the steps of the first release, where the default is now more exact. */
  readonly firstRelease?: boolean;
  /** For C: the file's name, by which its headers are found, and the other files of the program. */
  readonly name?: string;
  readonly linked?: readonly SourceFile[];
  readonly toolchain?: Toolchain;
  /** For C, the function at which a run starts, in place of `main`. */
  readonly entry?: string;
  /** For C, `assertions` or else termination. */
  readonly property?: string;
  /** For C with threads, a reading in which no step is joined or dropped. Tests compare it with the usual one. */
  readonly plain?: boolean;
}
