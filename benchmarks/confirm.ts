// Takes the certificates that `bench --jobs 1 --certificate` has written. Has cvc5 confirm each of their obligations,
// and with `--again` finds each once more in this process, where it must come out the same to the byte.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { answerOf, type Certificate, claimOf, obligationsOf, smtlibScript } from "@proofspace/certificate";
import { decodeCertificate, encodeCertificate } from "@proofspace/certificate/json";
import { decide } from "@proofspace/core";
import { Scheduler, type Strategy } from "@proofspace/pool";
import yargs from "yargs";
import { read } from "../packages/api/src/read.ts";
import type { Reading } from "../packages/api/src/reading.ts";
import { inlinePool } from "../packages/core/test/inline.ts";
import { answersTo } from "./cvc5.ts";

const flags = yargs(process.argv.slice(2))
  .scriptName("npx tsx benchmarks/confirm.ts")
  .options({
    problems: { type: "string", demandOption: true, describe: "The folder that `bench` ran on" },
    certificates: { type: "string", demandOption: true, describe: "The folder of its certificates" },
    again: { choices: ["auto", "lassos"] as const, describe: "Proves each again, with this strategy" },
  })
  .strict()
  .parseSync();

function scriptsOf(certificate: Certificate, { program, integers }: Reading): string[] {
  return claimOf(certificate, { program, integers }).parts.flatMap(({ question, evidence, property }) =>
    [...obligationsOf(question, evidence)].map((obligation) => smtlibScript(obligation, property)),
  );
}

async function foundAgain(certificate: Certificate, { program }: Reading, strategy: Strategy): Promise<string> {
  const verdicts: Certificate["verdicts"][number][] = [];
  for (const property of program.properties) {
    if (!certificate.verdicts.some((verdict) => verdict.property === property.name)) continue;
    await decide({ question: { program, property }, strategy, report() {} }, new Scheduler(inlinePool()), (verdict) => {
      if (verdict.kind !== "checked") return;
      verdicts.push({ property: property.name, answer: answerOf(verdict.evidence), evidence: verdict.evidence });
    });
  }
  return encodeCertificate({ ...certificate, verdicts });
}

const names = readdirSync(flags.certificates, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".json"),
);
const total = { scripts: 0, doubts: 0, changed: 0 };
for (const name of names.sort()) {
  const text = readFileSync(join(flags.certificates, name), "utf8");
  const certificate = decodeCertificate(text);
  const reading = await read(join(flags.problems, name.replace(/\.json$/, "")), { integers: certificate.integers });
  const answers = answersTo(scriptsOf(certificate, reading));
  const doubts = answers.flatMap((answer, index) => (answer === "unsat" ? [] : `script ${index + 1} is ${answer}`));
  const changed = flags.again !== undefined && (await foundAgain(certificate, reading, flags.again)) !== text;
  for (const fault of [...doubts, ...(changed ? ["it came out differently"] : [])]) console.log(`${name}: ${fault}`);
  total.scripts += answers.length;
  total.doubts += doubts.length;
  total.changed += Number(changed);
}
console.log(`${names.length} certificates, ${total.scripts} scripts, ${total.doubts} not confirmed by cvc5`);
if (flags.again) console.log(`${total.changed} came out differently`);
process.exitCode = total.doubts + total.changed > 0 ? 1 : 0;
