// Counts the seeded one-token mutants of a folder's programs that are decided, and tries to refute each YES.
// Usage: node scripts/ready.mjs && npx tsx benchmarks/mutants.ts [--folder parameterized] [--count 300] [--seed 0] [--timeout 20]
import { parseArgs } from "node:util";

import { readProgram } from "@proofspace/frontend";
import { prove } from "../packages/api/src/library.ts";
import { withBench } from "../packages/core/test/inline.ts";
import { probe } from "../packages/refute/src/explicit/probe.ts";
import { mutantsOf } from "./mutation/programs.ts";

const THREADS = [1, 2, 3, 4];

const { values } = parseArgs({
  options: {
    folder: { type: "string", default: "parameterized" },
    count: { type: "string", default: "300" },
    seed: { type: "string", default: "0" },
    timeout: { type: "string", default: "20" },
  },
});

/** Whether a search of concrete runs finds that some property fails. */
async function isRefuted(text: string): Promise<boolean> {
  const program = await readProgram(text, "prog");
  return program.properties.some((property) =>
    (program.threads === "any" ? THREADS : [program.threads]).some(
      (threads) =>
        typeof withBench((bench) => probe({ question: { program, property }, threads, effort: 1 }, bench)) === "object",
    ),
  );
}

const tally = { YES: 0, NO: 0, MAYBE: 0, WRONG: 0 };
let count = 0;
for await (const { name, text } of mutantsOf(new URL(`${values.folder}/`, import.meta.url), Number(values.seed))) {
  const start = performance.now();
  const { answer } = await prove({ name: "mutant.prog", text }, { timeout: Number(values.timeout), jobs: 1 });
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const outcome = answer === "YES" && (await isRefuted(text)) ? "WRONG" : answer;
  tally[outcome]++;
  console.log([outcome, seconds, name].join("\t"));
  if (++count >= Number(values.count)) break;
}

console.log(`${tally.YES + tally.NO} of ${count} decided: ${tally.YES} YES and ${tally.NO} NO`);
console.log(`YES refuted by the explicit search: ${tally.WRONG}`);
// Z3's threads would keep the process alive.
process.exit(tally.WRONG > 0 ? 1 : 0);
