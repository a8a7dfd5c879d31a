import type { Program } from "@proofspace/program";
import { type Format, normalize } from "./decode.ts";

export interface ReadOptions {
  /** For C: whether unsigned and narrow types wrap, as they do by default. */
  readonly integers?: "c" | "mathematical";
  /** For C, SV-COMP's reading on this data model: inputs fit their types, and every conversion wraps. */
  readonly machine?: "ILP32" | "LP64";
  /** For C, a coarser reading, in which a size that is computed may be any value. Some stored certificates number its steps. */
  readonly anySizes?: boolean;
}

/** Throws an `InputError` or an `Unsupported`. A reader is loaded only when its format is asked for. */
export async function readProgram(source: string, format: Format, options: ReadOptions = {}): Promise<Program> {
  const text = normalize(source);
  switch (format) {
    case "prog":
      return (await import("./prog/index.ts")).readProg(text);
    case "c":
      return (await import("./c/read.ts")).readC(text, options);
    case "smt2":
      return (await import("./its/smt2.ts")).readSmt2(text);
    case "ari":
      return (await import("./its/ari.ts")).readAri(text);
  }
}
