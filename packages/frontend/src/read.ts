import type { Program } from "@proofspace/program";
import { type Format, normalize } from "./decode.ts";
import type { ReadOptions } from "./options.ts";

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
