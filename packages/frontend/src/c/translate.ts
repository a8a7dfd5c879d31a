import { InputError, NeedsPreprocessor, Unsupported } from "../errors.ts";
import type { SourceFile, Toolchain } from "../toolchain.ts";
import type { DataModel } from "./lower/types.ts";
import { parse } from "./parse/program.ts";
import { expandedTokens } from "./text/expanded.ts";
import { withoutOperators } from "./text/pragmas.ts";
import { type Headers, type Preprocessed, preprocess } from "./text/preprocess.ts";
import type { Syntax } from "./text/syntax.ts";

export interface Parsed {
  /** Its children are the declarations of all the files. */
  readonly root: Syntax;
  readonly headers: Headers;
}

function parsed(files: readonly Preprocessed[]): Parsed {
  const least = (["skipped", "built-in"] as const).find((kind) => files.some(({ headers }) => headers === kind));
  return { root: parse(files.map(({ tokens }) => withoutOperators(tokens))), headers: least ?? "none" };
}

function label(file: SourceFile, index: number): string | undefined {
  return index === 0 ? undefined : file.name;
}

/** The files as the machine's preprocessor gives them, or why it does not. */
async function byMachine(files: readonly SourceFile[], { preprocess }: Toolchain): Promise<Preprocessed[] | string> {
  if (!preprocess) return "there is no preprocessor to ask: see --cpp";
  const results: Preprocessed[] = [];
  for (const [index, file] of files.entries()) {
    const result = await preprocess(file);
    if ("failure" in result) return result.failure;
    results.push({ tokens: expandedTokens(result.text, file, label(file, index)), headers: "none" });
  }
  return results;
}

/**
 * Preprocesses and parses the files, and hands them to `lower`. The built-in preprocessor comes first, so that the result
 * is the same on every machine. The machine's takes over where a header would be skipped, or where the built-in one's
 * ignorance may be why the files were refused.
 */
export async function translate<T>(
  files: readonly SourceFile[],
  model: DataModel,
  toolchain: Toolchain,
  lower: (program: Parsed) => T | Promise<T>,
): Promise<T> {
  let machine: Preprocessed[] | string | undefined;
  let own: Preprocessed[] | undefined;
  try {
    own = files.map((file, index) => preprocess(file, label(file, index), model, toolchain));
    if (own.some(({ headers }) => headers === "skipped")) machine = await byMachine(files, toolchain);
    if (!Array.isArray(machine)) return await lower(parsed(own));
  } catch (error) {
    if (!(error instanceof InputError || error instanceof Unsupported)) throw error;
    const needed = error instanceof NeedsPreprocessor;
    if (!needed && own?.every(({ headers }) => headers === "none")) throw error;
    machine ??= await byMachine(files, toolchain);
    if (!Array.isArray(machine)) {
      const doubtful = needed || own?.some(({ headers }) => headers === "skipped");
      throw doubtful ? new Unsupported(`${error.message} (${machine})`, error.position) : error;
    }
  }
  return lower(parsed(machine));
}
