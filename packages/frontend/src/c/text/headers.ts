import type { DataModel } from "../lower/types.ts";
import { threadHeader } from "./thread-headers.ts";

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

const SIZE_T = "typedef unsigned long size_t;\n";
const STDDEF = `${SIZE_T}typedef long ptrdiff_t;\n${defines({ NULL: "((void *) 0)" })}`;
const STDARG = {
  "va_start(list, last)": "__builtin_va_start(list, last)",
  "va_arg(list, type)": "__builtin_va_arg(list, type)",
  "va_copy(to, from)": "__builtin_va_copy(to, from)",
  "va_end(list)": "__builtin_va_end(list)",
};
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
      return STDDEF + defines({ "offsetof(type, member)": "__builtin_offsetof(type, member)" });
    case "string.h":
      return STDDEF;
    case "alloca.h":
      return SIZE_T;
    case "malloc.h":
      return "#include <stddef.h>\n#include <stdio.h>\n";
    case "stdarg.h":
      return `typedef __builtin_va_list va_list;\n${defines(STDARG)}`;
    case "stdnoreturn.h":
      return defines({ noreturn: "_Noreturn" });
    case "stdlib.h":
      return STDDEF + defines({ EXIT_SUCCESS: "0", EXIT_FAILURE: "1", RAND_MAX: "2147483647" });
    case "stdio.h":
      return `${STDDEF}typedef struct _IO_FILE FILE; extern FILE *stdin, *stdout, *stderr;\n${defines({ EOF: "(-1)" })}`;
    case "stdbool.h":
      return defines({ bool: "_Bool", true: "1", false: "0" });
    case "assert.h":
      return defines({
        "assert(test)": assertsOff ? "((void) 0)" : "((test) ? (void) 0 : __assert_fail())",
        static_assert: "_Static_assert",
      });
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
      return threadHeader(name, model);
  }
}

/** Macros that the real headers of these names may define, and ours leave out. A test compares it with the compilers'. */
export const OMITTED_MACRO = new RegExp(
  [
    "_(?:MAX|MIN|BIT|WIDTH|C|ENDIAN|ORDER)$",
    "^(?:PRI[diouxXb]|SCN[diouxb]|SEEK_|FD_|L_|P_tmpdir|NL_|MAX_(?:CANON|INPUT)$|RENAME_|PTHREAD_|SCHED_|CLOCK|TIME|ATOMIC_|SEM_|TSS_|ONCE_)",
    "^M_(?:ARENA_|CHECK_|GRAIN|KEEP|MMAP_|MXFAST|NLBLKS|PERTURB|TOP_PAD|TRIM_)",
    "^W(?:CONTINUED|EXIT|IF[A-Z]{6}|NOHANG|NOWAIT|STOP|TERMSIG|UNTRACED)",
    "^(?:BUFSIZ|NFDBITS|NZERO|PIPE_BUF|alloca|kill_dependency|atomic_is_lock_free|pthread_cleanup_p\\w+|sched_priority|assert_perror|std(?:in|out|err)|strn?dupa|hto[bl]e\\d+|[bl]e\\d+toh)$",
  ].join("|"),
);

/** The other headers of C, POSIX and glibc. With no compiler they are skipped, and any name may be a macro of theirs. */
export const SYSTEM_HEADER = new RegExp(
  `^(?:(?:sys|arpa|net|netinet)/\\w+|${[
    "aio|byteswap|complex|ctype|dirent|dlfcn|endian|err|errno|error|fcntl|features|fenv|float|fnmatch|getopt|glob|grp",
    "iconv|langinfo|libgen|locale|math|memory|mqueue|netdb|poll|pwd|regex|search|setjmp|signal",
    "spawn|strings|sysexits|syslog|termios|time|uchar|ucontext|unistd|utime|wchar|wctype",
  ].join("|")})\\.h$`,
);

/** Names that a compiler may define, and those of them that none does for Linux on x86. */
export const COMPILER_MACRO = /^(?:_[_A-Z]|linux$|unix$|i386$)/;
export const FOREIGN_MACRO =
  /^(?:__cplusplus|_WIN(?:32|64)|_MSC_VER|__(?:APPLE|MACH|CYGWIN|MINGW32|MINGW64|FreeBSD|func|(?:PRETTY_)?FUNCTION)__)$/;

export const PREDEFINED = defines({ __STDC__: "1", __FILE__: '""' });
