import type { ClaimOptions } from "./options.ts";
import { validate } from "./options.ts";
import type { Source } from "./result.ts";
import type { ProgramView } from "./view.ts";

/** Reads a program, in the calling thread and without Z3. Rejects with an `InputError`, or an `UnsupportedInput`. */
export async function show(source: Source, options: ClaimOptions = {}): Promise<ProgramView> {
  validate(options);
  const [{ read }, { viewProgram }] = await Promise.all([import("./read.ts"), import("./explain/program.ts")]);
  return viewProgram(await read(source, options));
}
