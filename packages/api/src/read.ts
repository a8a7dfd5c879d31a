import { createReadStream } from "node:fs";
import {
  checkSize,
  decode,
  formatOf,
  InputError as Malformed,
  normalize,
  type ReadOptions,
  readProgram,
  type SourceFile,
  Unsupported,
} from "@proofspace/frontend";
import { type HeapReading, type Program, type Property, withThreads } from "@proofspace/program";
import { fileError, InputError, UnsupportedInput } from "./errors.ts";
import type { ClaimOptions } from "./options.ts";
import type { Source } from "./result.ts";
import { nameOf } from "./source-name.ts";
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
}

/** Reads no further than the limit on size, so that an endless pipe is refused too. */
async function bytesOf(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) {
      chunks.push(chunk);
      size += chunk.length;
      checkSize(size);
    }
  } catch (error) {
    throw error instanceof Malformed ? error : fileError("read", path, error);
  }
  return Buffer.concat(chunks);
}

async function textOf(source: Source): Promise<string> {
  const contents = typeof source === "string" ? await bytesOf(source) : source.text;
  return typeof contents === "string" ? normalize(contents) : decode(contents);
}

/** A reader's error as the library's, with the file's name and the line's text. */
function located(error: unknown, files: readonly SourceFile[]): unknown {
  if (!(error instanceof Malformed || error instanceof Unsupported)) return error;
  const { line, column, within } = error.position;
  const { name: file = "", text = "" } = files.find(({ name }) => name === error.position.file) ?? files[0] ?? {};
  const cause = within === undefined ? error.message : `in ${within}: ${error.message}`;
  if (error instanceof Unsupported) return new UnsupportedInput(`${file}:${line}:${column}: unsupported: ${cause}`);
  return new InputError(cause, { file, line, column, excerpt: text.split("\n", line)[line - 1] ?? "" });
}

async function fileOf(source: Source): Promise<SourceFile> {
  const name = nameOf(source);
  try {
    return { name, text: await textOf(source) };
  } catch (error) {
    throw located(error, [{ name, text: "" }]);
  }
}

/** The options of the C reader, with the program's other files and the machine's headers. */
async function forC(name: string, options: ClaimOptions & ReadOptions): Promise<ReadOptions> {
  const linked: SourceFile[] = [];
  for (const source of options.link ?? []) {
    if (formatOf(nameOf(source)) !== "c") throw new InputError(`${nameOf(source)}: only C files can be linked`);
    linked.push(await fileOf(source));
  }
  const { toolchainOf } = await import("./toolchain.ts");
  return { ...options, name, linked, toolchain: toolchainOf(options) };
}

export async function read(source: Source, options: ClaimOptions & ReadOptions): Promise<Reading> {
  const file = nameOf(source);
  const format = formatOf(file);
  if (!format) throw new InputError(`${file}: the name must end in .prog, .c, .i, .smt2 or .ari`);
  const integers = format === "c" ? (options.integers ?? "c") : undefined;
  if (format !== "c" && options.link?.length) throw new InputError(`${file}: only a C program can have several files`);
  const { text } = await fileOf(source);
  const how = format === "c" ? await forC(file, options) : {};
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
    if (properties.length > 0) return { file, text, program, properties, ...dialect };
    const names = format === "c" ? ["termination", "assertions"] : program.properties.map(({ name }) => name);
    throw unknownName("property", options.property ?? "", names);
  } catch (error) {
    throw located(error, [{ name: file, text }, ...(how.linked ?? [])]);
  }
}

/** A C program in a reading that follows more of its memory, unless it has something that this reading does not take. */
export async function reread(
  { file, text }: Reading,
  options: ClaimOptions & ReadOptions,
  heap: HeapReading["name"],
): Promise<Program | undefined> {
  try {
    return (await read({ name: file, text }, { ...options, heap })).program;
  } catch (error) {
    if (error instanceof UnsupportedInput) return undefined;
    throw error;
  }
}
