import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readProgram } from "../../packages/frontend/src/index.ts";
import { behaviour } from "../../packages/frontend/test/c/runs.ts";
import { scratch } from "../command.ts";
import { scopedProgram } from "./c-declarations.ts";
import { OBSERVED, scalarProgram } from "./c-programs.ts";

const { file, folder } = scratch();
const RUNS = Number(process.env.RUNS ?? 25);

/** Each program's final values under gcc, or undefined if its behaviour is undefined. */
function finalValues(programs: readonly string[]): (string[] | undefined)[] {
  const print = `fprintf(stderr, "=${" %llu".repeat(OBSERVED.length)}\\n", ${OBSERVED.map((name) => `0ull + ${name}`)})`;
  const renamed = programs.map((text, index) =>
    text.replace("FINISH", print).replace(/\b(?:g|count|mix|run)\b/g, `$&${index}`),
  );
  const calls = programs.map((_, index) => `run${index}();`).join(" ");
  writeFileSync(join(folder, "all.c"), `#include <stdio.h>\n${renamed.join("\n")}\nint main(void) { ${calls} }`);
  execFileSync("gcc", ["-w", "-fsigned-char", "-fsanitize=undefined", "-o", "all", "all.c"], { cwd: folder });
  const output = spawnSync(join(folder, "all"), { encoding: "utf8", maxBuffer: 2 ** 28 }).stderr;
  return [...output.matchAll(/([\s\S]*?)^= (.*)\n/gm)].map(([, errors, values]) =>
    errors ? undefined : values?.split(" "),
  );
}

const samples = fc.sample(scalarProgram, { seed: Number(process.env.SEED ?? 1), numRuns: RUNS, unbiased: true });

// By default an unsigned value that is converted to `int` is both kept and cut, so there the programs have no `int`.
test.each([
  ["on a machine", { machine: "LP64" }, samples],
  ["by default", {}, samples.map((text) => text.replace(/\bint\b/g, "long long"))],
] as const)(
  "random scalar programs end with the same values as under gcc, %s",
  async (_, options, programs) => {
    let exact = 0;
    for (const [index, values] of finalValues(programs).entries()) {
      if (!values) continue;
      const same = OBSERVED.map((name, place) => `0ull + ${name} == ${values[place]}ull`).join(" && ");
      const text = (condition: string) =>
        `${programs[index]?.replace("FINISH", `if (${condition}) for (;;)`)}\nint main(void) { run(); }`;
      const program = await readProgram(text(same), "c", options);
      const agrees = behaviour(program);
      // The brute force tries only small values for a choice, so it can miss the true contents of an unknown cell.
      const forgets = program.steps.some(({ approximates }) => approximates === "the contents of memory");
      if (!forgets) expect(agrees, text(same)).not.toBe("ends");
      const differs = behaviour(await readProgram(text(`!(${same})`), "c", options));
      expect(differs, text(same)).not.toBe("loops");

      if (agrees === "loops" && differs === "ends") exact++;
    }
    expect(exact).toBeGreaterThan(RUNS / 2);
  },
  600_000,
);

test("random declarations, scopes and macros mean what they do under gcc", async () => {
  const texts = fc.sample(scopedProgram, { seed: Number(process.env.SEED ?? 1), numRuns: RUNS, unbiased: true });
  for (const text of texts) {
    const source = file("scopes.c", `${text}\nint printf(const char *, ...);\nint main(void) { printf("%u", run()); }`);
    execFileSync("gcc", ["-w", "-fsigned-char", "-o", file("scopes"), source]);
    const hash = execFileSync(file("scopes"), { encoding: "utf8" });
    const read = (test: string) =>
      readProgram(`${text}\nint main(void) { if (run() ${test} ${hash}u) for (;;); }`, "c");
    expect([behaviour(await read("==")), behaviour(await read("!="))], text).toEqual(["loops", "ends"]);
  }
}, 600_000);

test("a file that gcc has preprocessed, with the system's headers, is read", async () => {
  const headers = ["stdio", "stdlib", "string", "stdint", "stdbool", "assert", "limits", "math", "unistd", "pthread"];
  const main = `int main(void) {
    uint8_t *p = malloc(sizeof *p); bool on = true; *p = UCHAR_MAX; ++*p; printf("%d", *p); assert(*p == WANTED); while (on);
  }`;
  const input = `${headers.map((name) => `#include <${name}.h>\n`).join("")}${main}`;
  const run = async (wanted: number) =>
    behaviour(
      await readProgram(execFileSync("gcc", ["-E", `-DWANTED=${wanted}`, "-"], { input, encoding: "utf8" }), "c"),
    );
  expect([await run(0), await run(1)]).toEqual(["loops", "ends"]);
});

test("random calls of string.h leave the bytes that they do under gcc", async () => {
  const [place, count] = [fc.nat(7), fc.nat(8)];
  const buffer = fc
    .tuple(fc.constantFrom("a", "b", "(char *) &s", "(char *) n"), place)
    .map((parts) => parts.join(" + "));
  const call = fc.oneof(
    fc.tuple(buffer, fc.constantFrom(0, 0, 1, 200, 300), count).map((values) => `memset(${values});`),
    fc.tuple(buffer, buffer, count).map((values) => `memmove(${values});`),
    fc.tuple(buffer, fc.constantFrom('""', '"xy"', '"hello"')).map((values) => `strcpy(${values});`),
    fc.constantFrom(
      "memset(&s, 0, sizeof s);",
      "memset(n, 0, 8);",
      "memcpy(&s, n, sizeof s);",
      "s.i = -2;",
      "n[1] = 258;",
    ),
    place.map((index) => `a[15] = 0; s.h = strlen(a + ${index});`),
  );
  let exact = 0;
  for (const calls of fc.sample(fc.array(call, { minLength: 2, maxLength: 6 }), { seed: 1, numRuns: 2 * RUNS })) {
    const text = `#include <string.h>
      unsigned run(void) {
        char a[16] = "abcdefghij", b[16] = {0}; int n[4] = {1, 2, 3, 4};
        struct { short h, g; int i; long l; } s = {5, 6, 7, 8};
        ${calls.join(" ")}
        return a[3] + 3u * a[8] + 5u * b[4] + 7u * n[0] + 11u * n[1] + 13u * s.h + 17u * s.i;
      }`;
    const source = file("bytes.c", `${text}\nint printf(const char *, ...);\nint main(void) { printf("%u", run()); }`);
    execFileSync("gcc", ["-w", "-fsigned-char", "-o", file("bytes"), source]);
    const hash = execFileSync(file("bytes"), { encoding: "utf8" });
    for (const heap of [undefined, "runs"] as const) {
      const read = (test: string) =>
        readProgram(`${text}\nint main(void) { if (run() ${test} ${hash}u) for (;;); }`, "c", { heap });
      const [same, other] = [await read("=="), await read("!=")];
      // The brute force tries only small values for a choice, so it says nothing of a reading that has one.
      if (same.steps.some(({ approximates }) => approximates !== undefined)) continue;
      expect([behaviour(same), behaviour(other)], text).toEqual(["loops", "ends"]);
      exact++;
    }
  }
  expect(exact).toBeGreaterThan(RUNS);
}, 600_000);
