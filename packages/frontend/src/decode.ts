import { InputError } from "./errors.ts";
import { LIMITS } from "./limits.ts";

export type Format = "prog" | "c" | "smt2" | "ari";

const FORMATS = new Map<string, Format>([
  ["prog", "prog"],
  ["c", "c"],
  ["i", "c"],
  ["smt2", "smt2"],
  ["ari", "ari"],
]);
const START = { line: 1, column: 1 };

/** The format that a path's extension stands for, in any case. */
export function formatOf(path: string): Format | undefined {
  return FORMATS.get(/\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? "");
}

/** Refuses a file of this many bytes if it is too large, so that it need not be loaded. */
export function checkSize(bytes: number): void {
  if (bytes > LIMITS.bytes)
    throw new InputError(`the file is larger than the limit of ${LIMITS.bytes / 2 ** 20} MiB`, START);
}

/** UTF-16 shows by its byte-order mark, or by the zero in every other byte of its ASCII. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 1024);
  const zeros = (side: number) => sample.filter((byte, index) => byte === 0 && index % 2 === side).length;
  return zeros(1) > sample.length / 4 ? "utf-16le" : zeros(0) > sample.length / 4 ? "utf-16be" : undefined;
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** UTF-8, with Latin-1 for whatever is not: a file may have been through two editors. */
function decodeNarrow(bytes: Uint8Array): string {
  const latin1 = () => new TextDecoder("utf-16le").decode(Uint16Array.from(bytes));
  const mended = (run: string, start: number) => asUtf8(bytes.subarray(start, start + run.length)) ?? run;
  return asUtf8(bytes) ?? latin1().replace(/[\x80-\xff]+/g, mended);
}

/** A text with no byte-order mark and with `\n` for each line end. Refuses one that is empty, binary or too large. */
export function normalize(text: string): string {
  checkSize(text.length);
  if (text.includes("\0")) throw new InputError("the file is binary, not text", START);
  if (text.trim() === "") throw new InputError("the file is empty", START);
  return text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}

/** The text of a file as an editor saved it. Throws an `InputError` if it has none. */
export function decode(bytes: Uint8Array): string {
  checkSize(bytes.length);
  const wide = wideEncoding(bytes);
  return normalize(wide ? new TextDecoder(wide).decode(bytes) : decodeNarrow(bytes));
}
