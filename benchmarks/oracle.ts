// Interprets .prog files by brute force for the first few thread counts, with no code of the prover.
// Usage: npx tsx benchmarks/oracle.ts [--counts 3] [--edges 100000] FILE…
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { verdictsOf } from "./differential/oracle/judge.ts";
import { Source } from "./differential/oracle/source.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { counts: { type: "string", default: "3" }, edges: { type: "string", default: "100000" } },
});

for (const file of positionals) {
  const text = readFileSync(file, "utf8");
  for (const property of new Source(text).names) {
    const verdicts = verdictsOf(text, property, Number(values.counts), { edges: Number(values.edges) });
    console.log([file, property, ...[...verdicts].map(([threads, verdict]) => `N = ${threads} ${verdict}`)].join("\t"));
  }
}
