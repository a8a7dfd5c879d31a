import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../command.ts";
import { scopedProgram } from "./c-declarations.ts";
import { compareWithClang } from "./clang.ts";

const { file } = scratch();
/** `C_FILES` names another folder to compare, such as a competition's. */
const FOLDER = process.env.C_FILES ?? join(ROOT, "benchmarks");

async function compareAll(paths: readonly string[]) {
  const total = { files: 0, names: 0, types: 0, differences: [] as string[] };
  for (const path of paths) {
    const found = await compareWithClang(path).catch((error: Error) => ({
      names: 0,
      types: 0,
      differences: [`${path}: ${error.message}`],
    }));
    total.files += Number(found !== undefined);
    total.names += found?.names ?? 0;
    total.types += found?.types ?? 0;
    total.differences.push(...(found?.differences ?? []));
  }
  return total;
}

test("in each C file, the names and the types are clang's", async () => {
  const names = readdirSync(FOLDER, { recursive: true, encoding: "utf8" }).filter((name) => /\.[ci]$/.test(name));
  const { differences, ...counts } = await compareAll(names.map((name) => join(FOLDER, name)));
  if (process.env.C_FILES) console.log(`of ${names.length} files:`, counts);
  expect(differences).toEqual([]);
  expect(counts.files).toBeGreaterThan(0.9 * names.length);
  expect(Math.min(counts.names, counts.types)).toBeGreaterThan(3 * counts.files);
}, 1_800_000);

test("so are they in random declarations and scopes", async () => {
  const texts = fc.sample(scopedProgram, { seed: Number(process.env.SEED ?? 1), numRuns: 20, unbiased: true });
  const paths = texts.map((text, index) => file(`${index}.c`, `${text}\nint main(void) { return run(); }`));
  const { files, types, differences } = await compareAll(paths);
  expect([files, differences]).toEqual([texts.length, []]);
  expect(types).toBeGreaterThan(20 * files);
}, 120_000);
