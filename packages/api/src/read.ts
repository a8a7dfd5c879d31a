import { createReadStream } from "node:fs";
import {
  checkSize,
  decode,
  formatOf,
  InputError as Malformed,
  normalize,
  type ReadOptions,
  type SourceFile,
} from "@proofspace/frontend";
import { fileError, InputError } from "./errors.ts";
import type { ClaimOptions } from "./options.ts";
import { formatNamed, located, type Reading, readText } from "./reading.ts";
import type { Source } from "./result.ts";
import { nameOf } from "./source-name.ts";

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

async function fileOf(source: Source): Promise<SourceFile> {
  const name = nameOf(source);
  try {
    return { name, text: await textOf(source) };
  } catch (error) {
    throw located(error, [{ name, text: "" }]);
  }
}

/** The options of the C reader, with the program's other files and the machine's headers. */
async function forC(options: ClaimOptions & ReadOptions): Promise<ReadOptions> {
  const linked: SourceFile[] = [];
  for (const source of options.link ?? []) {
    if (formatOf(nameOf(source)) !== "c") throw new InputError(`${nameOf(source)}: only C files can be linked`);
    linked.push(await fileOf(source));
  }
  const { toolchainOf } = await import("./toolchain.ts");
  return { linked, toolchain: toolchainOf(options) };
}

export async function read(source: Source, options: ClaimOptions & ReadOptions): Promise<Reading> {
  const name = nameOf(source);
  const isC = formatNamed(name) === "c";
  if (!isC && options.link?.length) throw new InputError(`${name}: only a C program can have several files`);
  const file = await fileOf(source);
  return readText(file, isC ? { ...options, ...(await forC(options)) } : options);
}
