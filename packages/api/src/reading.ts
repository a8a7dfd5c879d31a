// From text to program. It opens no file, so it runs in a browser too.
import {
  type Format,
  formatOf,
  InputError as Malformed,
  type ReadOptions,
  readProgram,
  type SourceFile,
  Unsupported,
} from "@proofspace/frontend";
import { type HeapReading, type Program, type Property, withThreads } from "@proofspace/program";
import { InputError, UnsupportedInput } from "./errors.ts";
import type { ClaimOptions } from "./options.ts";
import { unknownName } from "./unknown-name.ts";

/** A program at the thread count that was asked for, with the properties that were. */
export interface Reading {
  readonly file: string;
  readonly text: string;
  readonly program: Program;
  readonly properties: readonly Property[];
  /** Only a C program has a choice. */
  readonly integers?: ClaimOptions["integers"];
  readonly machine?: ClaimOptions["machine"];
  readonly entry?: string;
  /** What it was read with. */
  readonly options: ClaimOptions & ReadOptions;
}

/** A reader's error as the library's, with the file's name and the line's text. */
export function located(error: unknown, files: readonly SourceFile[]): unknown {
  if (!(error instanceof Malformed || error instanceof Unsupported)) return error;
  const { line, column, within } = error.position;
  const { name: file = "", text = "" } = files.find(({ name }) => name === error.position.file) ?? files[0] ?? {};
  const cause = within === undefined ? error.message : `in ${within}: ${error.message}`;
  if (error instanceof Unsupported) return new UnsupportedInput(`${file}:${line}:${column}: unsupported: ${cause}`);
  return new InputError(cause, { file, line, column, excerpt: text.split("\n", line)[line - 1] ?? "" });
}

export function formatNamed(file: string): Format {
  const format = formatOf(file);
  if (!format) throw new InputError(`${file}: the name must end in .prog, .c, .i, .smt2 or .ari`);
  return format;
}

export async function readText(
  { name: file, text }: SourceFile,
  options: ClaimOptions & ReadOptions,
): Promise<Reading> {
  const format = formatNamed(file);
  const integers = options.integers ?? "c";
  const how = format === "c" ? { ...options, name: file } : {};
  const dialect =
    format === "c"
      ? { integers, machine: options.machine, entry: options.entry === "main" ? undefined : options.entry }
      : {};
  try {
    const written = await readProgram(text, format, how);
    // The reader joins steps and makes every variable global, which is right for one thread only.
    if (format === "c" && !written.kinds && (options.threads ?? 1) !== 1)
      throw new InputError(`${file}: a C program runs as one thread`);
    const program = options.threads ? withThreads(written, options.threads) : written;
    const properties = program.properties.filter(({ name }) => name === (options.property ?? name));
    if (properties.length > 0) return { file, text, program, properties, options, ...dialect };
    const names = format === "c" ? ["termination", "assertions"] : program.properties.map(({ name }) => name);
    throw unknownName("property", options.property ?? "", names);
  } catch (error) {
    throw located(error, [{ name: file, text }, ...(options.linked ?? [])]);
  }
}

/** A C program in a reading that follows more of its memory, unless it has something that this reading does not take. */
export async function reread(
  { file, text, options }: Reading,
  heap: HeapReading["name"],
): Promise<Program | undefined> {
  try {
    return (await readText({ name: file, text }, { ...options, heap })).program;
  } catch (error) {
    if (error instanceof UnsupportedInput) return undefined;
    throw error;
  }
}
