import { execFile } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { checkSize, decode, type Header, type SourceFile, type Toolchain } from "@proofspace/frontend";
import { fileError, InputError } from "./errors.ts";
import { type COptions, DEFAULT_TIMEOUT, type Limits, MEGABYTE } from "./options.ts";

const DEFAULT_COMMAND = "cc -E";
const MAX_OUTPUT = 64 * MEGABYTE;
/** The part of the time limit after which the preprocessor is ended, so that it does not outlive the run. */
const SHARE_OF_TIME = 0.8;

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function bytesAt(path: string): Buffer {
  checkSize(statSync(path).size);
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

function headerAt(path: string): Header {
  const bytes = bytesAt(path);
  return { path, text: bytes.toString().trim() === "" ? "" : decode(bytes) };
}

/** Splits at spaces, but not inside quotes. Nothing else is special, for no shell sees it. */
function wordsOf(command: string): string[] {
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Whether a compiler that opens the file finds the text that we have. */
function isOnDisk({ name, text }: SourceFile): boolean {
  if (!isFile(name) || resolve(name).startsWith("/dev/")) return false;
  const plain = (contents: string) => contents.replace(/\r\n?/g, "\n").replace(/\P{ASCII}/gu, "");
  return plain(bytesAt(name).toString("latin1")) === plain(text);
}

function run(options: COptions & Limits, file: SourceFile): ReturnType<NonNullable<Toolchain["preprocess"]>> {
  const [program = "", ...given] = wordsOf(options.cpp ?? DEFAULT_COMMAND);
  const onDisk = isOnDisk(file);
  const flags = [
    ...(options.machine === "ILP32" ? ["-m32"] : []),
    ...(options.includes ?? []).map((folder) => `-I${resolve(folder)}`),
    ...(options.defines ?? []).map((macro) => `-D${macro}`),
    ...(onDisk ? ["-x", "c", resolve(file.name)] : ["-iquote", resolve(dirname(file.name)), "-x", "c", "-"]),
  ];
  const timeout = Math.ceil(Math.min(options.timeout ?? DEFAULT_TIMEOUT, 3600) * 1000 * SHARE_OF_TIME);
  return new Promise((done, fail) => {
    const limits = { maxBuffer: MAX_OUTPUT, timeout, killSignal: "SIGKILL" } as const;
    const child = execFile(program, [...given, ...flags], limits, (error, text, complaints) => {
      const unknown = error?.code === "ENOENT" || error?.code === "EACCES";
      if (!error) done({ text });
      else if (unknown && options.cpp !== undefined) fail(new InputError(`cannot run the preprocessor ${program}`));
      else if (unknown) done({ failure: `the machine has no ${program} to preprocess it: see --cpp` });
      else {
        const cause =
          /error: .*/.exec(complaints)?.[0] ?? (error.killed ? "it took too long" : complaints.split("\n")[0]);
        done({ failure: `${program} failed to preprocess it${cause ? `: ${cause}` : ""}` });
      }
    });
    // It may end before it has read its input, and then says why itself.
    child.stdin?.on("error", () => {}).end(onDisk ? "" : file.text);
  });
}

/** The machine's files and its preprocessor, as the C reader asks for them. */
export function toolchainOf(options: COptions & Limits): Toolchain {
  return {
    defines: options.defines,
    findHeader(name, from) {
      const folders = [...(from === undefined ? [] : [dirname(from)]), ...(options.includes ?? [])];
      const path = folders.map((folder) => resolve(folder, name)).find(isFile);
      return path === undefined ? undefined : headerAt(path);
    },
    preprocess: options.cpp === "none" ? undefined : (file) => run(options, file),
  };
}
