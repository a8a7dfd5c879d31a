import type { DataModel } from "../lower/types.ts";

function defines(macros: Record<string, string>): string {
  return Object.entries(macros)
    .map(([name, body]) => `#define ${name} ${body}\n`)
    .join("");
}

function limits(prefix: string, unsignedPrefix: string, bits: number, suffix = ""): string {
  const max = 2n ** BigInt(bits - 1) - 1n;
  return defines({
    [`${prefix}_MAX`]: `${max}${suffix}`,
    [`${prefix}_MIN`]: `(-${max}${suffix} - 1)`,
    [`${unsignedPrefix}_MAX`]: `${2n * max + 1n}${bits < 32 ? "" : "U"}${suffix}`,
  });
}

const STDDEF = `typedef unsigned long size_t; typedef long ptrdiff_t;\n${defines({ NULL: "((void *) 0)" })}`;
const STDINT = [
  ...Object.entries({ 8: "char", 16: "short", 32: "int", 64: "long long" }).map(
    ([bits, type]) =>
      `typedef signed ${type} int${bits}_t; typedef unsigned ${type} uint${bits}_t;\n` +
      limits(`INT${bits}`, `UINT${bits}`, Number(bits), bits === "64" ? "LL" : ""),
  ),
  `typedef long intptr_t; typedef unsigned long uintptr_t;\n${defines({ SIZE_MAX: "ULONG_MAX" })}`,
].join("");

/** The types and constants of the standard headers, as on x86 Linux. Their functions need no declaration. */
export function standardHeader(name: string, model: DataModel, assertsOff: boolean): string | undefined {
  switch (name) {
    case "stddef.h":
    case "string.h":
    case "alloca.h":
    case "malloc.h":
      return STDDEF;
    case "stdlib.h":
      return STDDEF + defines({ EXIT_SUCCESS: "0", EXIT_FAILURE: "1", RAND_MAX: "2147483647" });
    case "stdio.h":
      return `${STDDEF}typedef struct _IO_FILE FILE; extern FILE *stdin, *stdout, *stderr;\n${defines({ EOF: "(-1)" })}`;
    case "stdbool.h":
      return defines({ bool: "_Bool", true: "1", false: "0" });
    case "assert.h":
      return defines({ "assert(test)": assertsOff ? "((void) 0)" : "((test) ? (void) 0 : __assert_fail())" });
    case "stdint.h":
    case "inttypes.h":
      return STDINT.replace("ULONG_MAX", model === "LP64" ? "UINT64_MAX" : "UINT32_MAX");
    case "limits.h":
      return [
        defines({ CHAR_BIT: "8", CHAR_MIN: "SCHAR_MIN", CHAR_MAX: "SCHAR_MAX" }),
        limits("SCHAR", "UCHAR", 8),
        limits("SHRT", "USHRT", 16),
        limits("INT", "UINT", 32),
        limits("LONG", "ULONG", model === "LP64" ? 64 : 32, "L"),
        limits("LLONG", "ULLONG", 64, "LL"),
      ].join("");
    default:
      return undefined;
  }
}

/** Macros that the real headers may define, and ours leave out. */
export const OMITTED_MACRO =
  /_(?:MAX|MIN|BIT|WIDTH|C|ENDIAN|ORDER)$|^(?:PRI|SCN|SEEK_|FD_|L_|P_|W[A-Z]{4}|BUFSIZ$|NFDBITS$|[a-z])/;

/** An array of unknown length, anywhere: a cast from an integer is read as any pointer. */
const UNKNOWN_TEXT = "(*(char (*)[]) 1)";

export const PREDEFINED = defines({
  __STDC__: "1",
  ...Object.fromEntries(
    ["__FILE__", "__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"].map((name) => [name, UNKNOWN_TEXT]),
  ),
});
