import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { readProgram, Unsupported } from "../../packages/frontend/src/index.ts";
import { reachedLocations } from "../../packages/frontend/test/c/reach.ts";
import { INVALID_ACCESS, NOT_FOLLOWED } from "../../packages/program/src/index.ts";
import { heapProgram, OBSERVED } from "./c-heaps.ts";

const RUNS = Number(process.env.RUNS ?? 12);

/** What each program does under gcc's sanitisers: its final values, an invalid access, or undefined if it runs on. */
function outcomes(programs: readonly string[]): (string[] | "invalid" | undefined)[] {
  const folder = mkdtempSync(join(tmpdir(), "proofspace-heap-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const print = `printf("${"%d ".repeat(OBSERVED.length)}", ${OBSERVED.map((each) => `(int) (${each})`)}); exit(0);`;
  const [prelude = ""] = programs[0]?.split("int main") ?? [];
  const mains = programs.map((text, index) => text.slice(prelude.length).replace("main", `main${index}`));
  const start = `int main(int n, char **v) { int (*all[])(void) = { ${mains.map((_, index) => `main${index}`)} }; all[atoi(v[1])](); }`;
  const macros = `#include <stdio.h>\nint fuel = 200;\n#define FUEL if (!fuel--) exit(3)\n#define FINISH ${print}`;
  writeFileSync(join(folder, "all.c"), [macros, prelude, ...mains, start].join("\n"));
  execFileSync("gcc", ["-w", "-fno-builtin", "-fsanitize=address", "-o", "all", "all.c"], { cwd: folder });
  return programs.map((_, index) => {
    const env = { ASAN_OPTIONS: "detect_leaks=0:symbolize=0:exitcode=4" };
    const { status, stdout } = spawnSync(join(folder, "all"), [`${index}`], { encoding: "utf8", env });
    return status === 0 ? stdout.split(" ") : status === 4 ? "invalid" : undefined;
  });
}

test("each reading of the heap has the run that gcc makes, and its exact steps have no other", async () => {
  const programs = fc.sample(heapProgram, { seed: Number(process.env.SEED ?? 1), numRuns: RUNS, unbiased: true });
  const confirmed = { runs: 0, shapes: 0, contents: 0 };
  for (const [index, outcome] of outcomes(programs).entries()) {
    if (!outcome) continue;
    const same = OBSERVED.map((each, place) => `(${each}) == ${outcome === "invalid" ? 0 : outcome[place]}`);
    const finish = `if (${same.join(" && ")}) same: goto same; other: goto other;`;
    const text = `${programs[index]?.replaceAll("FUEL", "").replace("FINISH", finish)}`;
    for (const heap of ["runs", "shapes", "contents"] as const) {
      const program = await readProgram(text, "c", { heap }).catch((error) => {
        if (!(error instanceof Unsupported)) throw error;
      });
      if (!program) continue;
      const ends = (steps: "any" | "exact") => {
        const reached = reachedLocations(program, steps);
        return reached && [...reached].map((location) => program.locations[location]?.name);
      };
      const [exactly, possibly] = [ends("exact") ?? [], ends("any")];
      const about = `${heap} of ${text.slice(text.indexOf("int main"))}`;
      expect(exactly, about).not.toContain("other");
      if (outcome === "invalid") expect(exactly, about).not.toContain("same");
      if (!possibly || possibly.includes(NOT_FOLLOWED)) continue;
      expect(possibly, about).toContain(outcome === "invalid" ? INVALID_ACCESS : "same");
      confirmed[heap]++;
    }
  }
  if (process.env.RUNS) console.log(confirmed);
  for (const count of Object.values(confirmed)) expect(count).toBeGreaterThan(RUNS / 4);
}, 600_000);
