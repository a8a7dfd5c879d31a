// Compares the prover with an independent interpreter on seeded random programs, in all four formats.
// Usage: npx tsx benchmarks/differential.ts [--count 300] [--seed 0] [--work 40000] [--wide] [--all-engines] [--show]
import { parseArgs } from "node:util";
import { range } from "@proofspace/logic";
import { caseOf, wideCaseOf } from "./differential/cases.ts";
import { compare } from "./differential/compare.ts";

const { values } = parseArgs({
  options: {
    count: { type: "string", default: "300" },
    seed: { type: "string", default: "0" },
    work: { type: "string", default: "40000" },
    "all-engines": { type: "boolean", default: false },
    wide: { type: "boolean", default: false },
    show: { type: "boolean", default: false },
  },
});

const effort = { work: Number(values.work), allEngines: values["all-engines"] };
const draw = values.wide ? wideCaseOf : caseOf;
const tally = { YES: 0, NO: 0, MAYBE: 0, confirmed: 0, faults: 0 };
for (const seed of range(Number(values.count), Number(values.seed))) {
  if (values.show) {
    const { versions, verdicts } = draw(seed);
    console.log(
      `seed ${seed}: ${[...verdicts].map(([threads, verdict]) => `N = ${threads} ${verdict}`).join(", ")}\n${versions[0].text}`,
    );
  }
  const { answer, confirmed, faults } = await compare(seed, effort, draw);
  tally[answer]++;
  tally.confirmed += Number(confirmed);
  tally.faults += Math.sign(faults.length);
  if (faults[0]) console.log(`seed ${seed}: ${faults[0]}`);
}

const { user, system } = process.cpuUsage();
console.log(
  `${tally.YES} YES, ${tally.NO} NO and ${tally.MAYBE} MAYBE, in ${Math.round((user + system) / 1e6)} s of CPU`,
);
console.log(`The oracle confirms ${tally.confirmed} answers. Cases with a fault: ${tally.faults}`);
// Z3's threads would keep the process alive.
process.exit(tally.faults > 0 ? 1 : 0);
