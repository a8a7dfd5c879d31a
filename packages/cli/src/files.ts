import {
  accessSync,
  constants,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { fileError } from "@proofspace/api";

function existing(path: string) {
  return statSync(path, { throwIfNoEntry: false });
}

function isSameFile(a: string, b: string): boolean {
  const [one, other] = [existing(a), existing(b)];
  return one && other ? one.ino === other.ino && one.dev === other.dev : resolve(a) === resolve(b);
}

/** Whether a path is a file that can be replaced, or is free for one, and not a device or a pipe. */
export function isRegular(path: string): boolean {
  const found = existing(path);
  return !found || (found.isFile() && !path.startsWith("/dev/"));
}

/** Refuses before a long search what would fail after it, or would destroy an input or another output. */
export function demandWritable(outputs: readonly (string | undefined)[], inputs: readonly string[] = []): void {
  const paths = outputs.filter((path) => path !== undefined);
  for (const [index, path] of paths.entries()) {
    const isAmong = (others: readonly string[]) => isRegular(path) && others.some((other) => isSameFile(path, other));
    try {
      if (path === "") throw new Error("the path is empty");
      if (existing(path)?.isDirectory()) throw new Error("it is a folder");
      if (isAmong(inputs)) throw new Error("it is the input");
      if (isAmong(paths.slice(0, index))) throw new Error("it is named for two outputs");
      accessSync(existing(path) ? path : dirname(path), constants.W_OK);
    } catch (error) {
      throw fileError("write", path, error);
    }
  }
}

/** The file is written whole or not at all. A device or a pipe is written in place. */
export function writeWhole(path: string, text: string): void {
  let draft: string | undefined;
  try {
    if (!isRegular(path)) {
      writeFileSync(path, text, { flag: "a" });
      return;
    }
    const real = existing(path) ? realpathSync(path) : path;
    draft = `${real}.${process.pid}.tmp`;
    writeFileSync(draft, text);
    renameSync(draft, real);
  } catch (error) {
    if (draft !== undefined) rmSync(draft, { force: true });
    throw fileError("write", path, error);
  }
}

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** UTF-8, or UTF-16 with a byte-order mark, as PowerShell and spreadsheets write it. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const mark = bytes.toString("hex", 0, 2);
  return new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(bytes);
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError("write", path, error);
  }
}
