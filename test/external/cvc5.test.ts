import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { smtlibScript } from "@proofspace/certificate";
import { parseFormula } from "@proofspace/logic";
import { expect, test } from "vitest";
import { answersTo } from "../../benchmarks/cvc5.ts";
import { proofspace, scratch } from "../command.ts";

const { file: scratchFile } = scratch();

test.each([
  ["parameterized/ticket-lock.prog", "auto", "YES"],
  ["parameterized/decrement.prog", "lassos", "YES"],
  ["parameterized/alternating-flag.prog", "lassos", "YES"],
  ["parameterized/nested-growing-loop.prog", "auto", "NO"],
  ["c-traps/t02.c", "auto", "NO"],
  ["classics/bakery-atomic-max.prog", "auto", "YES"],
  ["classics/philosophers-all-right-handed.prog", "auto", "NO"],
  ["c-threads-own/semaphore-slots.c", "auto", "YES"],
])("cvc5 confirms each obligation of %s (%s)", async (file, strategy, answer) => {
  const [program, folder] = [join("benchmarks", file), scratchFile(file.replace("/", "-"))];
  const certificate = `${folder}.json`;
  expect(await proofspace(["prove", program, "--strategy", strategy, "--certificate", certificate])).toMatchObject({
    answer,
  });
  expect(await proofspace(["check", program, certificate, "--smtlib", folder])).toMatchObject({ answer: "VALID" });
  const scripts = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  expect(new Set(answersTo(scripts))).toEqual(new Set(["unsat"]));
});

test("cvc5 reads each operator as the checker does, and tells a false obligation from a true one", () => {
  const script = (text: string) => smtlibScript({ says: text, refutation: parseFormula(text) }, "test");
  const refutations = [
    "x == -7 && y == 2 && x / y != -4",
    "y == 0 && (x / y != 0 || x % y != x)",
    "x % -3 < 0",
    "2*x > y",
  ];
  const answers = answersTo([...refutations.map(script), "(nonsense)", script("x * x < 0")]);
  expect(answers).toEqual(["unsat", "unsat", "unsat", "sat", expect.stringMatching(/^error/), "unsat"]);
});
