import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Claim, claimOf, obligationsOf, smtlibScript } from "@proofspace/certificate";
import { checkTask } from "@proofspace/core";
import { Rejection } from "@proofspace/logic";
import type { Host, Pool } from "@proofspace/pool";
import { type Program, withReading } from "@proofspace/program";
import { fileError, InputError, UnsupportedInput } from "../errors.ts";
import { viewOf } from "../explain/property.ts";
import type { CheckJob, Tell } from "../messages.ts";
import { read } from "../read.ts";
import { type Reading, reread } from "../reading.ts";
import type { CheckResult } from "../result.ts";
import { NO_GUESTS, startPool } from "./pool.ts";

function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Adds each file's path to `written` as it goes, for a rejection may cut it short. */
function writeScripts(folder: string, { parts }: Claim, written: string[]): void {
  writing(folder, () => mkdirSync(folder, { recursive: true }));
  for (const { question, evidence, property } of parts) {
    let count = 0;
    for (const obligation of obligationsOf(question, evidence)) {
      const path = join(folder, `${property.replace(/[^\w-]/g, "_")}-${String(++count).padStart(5, "0")}.smt2`);
      const script = smtlibScript(obligation, property);
      writing(path, () => writeFileSync(path, script));
      written.push(path);
    }
  }
}

type Judge = (program: Program, claim: Claim) => Promise<CheckResult>;

function startJudge(host: Host, tell: Tell): Judge {
  let mishap = "";
  let pool: Pool | undefined;
  return async ({ threads, assumes }, { answer, parts }) => {
    pool ??= startPool({ use: [] }, NO_GUESTS, { host, tell, jobs: 1, warn: (text) => (mishap = text), blame() {} });
    let obligations = 0;
    for (const { question, evidence, property } of parts) {
      const judgement = await pool.run(checkTask, { question, evidence });
      if (judgement?.kind === "invalid") return { answer: "INVALID", cause: `${property}: ${judgement.cause}` };
      if (judgement?.kind !== "valid") {
        return { answer: "MAYBE", reason: { kind: "undecided", text: `${property}: ${judgement?.cause ?? mishap}` } };
      }
      obligations += judgement.obligations;
    }
    const properties = parts.map((part) => ({
      ...viewOf(part.question.property, part.question.program.kinds),
      answer: part.answer,
    }));
    return { answer: "VALID", claim: { answer, threads, assumes, properties }, obligations };
  };
}

/** Sound readings of C whose steps the first release numbered. Its certificates must stay valid. */
const EARLIER_READINGS = [
  { firstRelease: true, cpp: "none" },
  { firstRelease: true, cpp: "none", anySizes: true },
  { firstRelease: true },
] as const;

/** The other programs that those readings give. Each has every run of the file. */
async function* earlierPrograms(job: CheckJob, { file, text, program, integers }: Reading): AsyncGenerator<Program> {
  const stepsOf = ({ steps }: Program) => steps.map((step) => step.text).join("\n");
  const seen = new Set([stepsOf(program)]);
  for (const options of integers === undefined ? [] : EARLIER_READINGS) {
    const earlier = await read({ name: file, text }, { ...job, ...options }).catch((error: unknown) => {
      if (!(error instanceof UnsupportedInput || error instanceof InputError)) throw error;
    });
    if (!earlier || seen.has(stepsOf(earlier.program))) continue;
    seen.add(stepsOf(earlier.program));
    yield earlier.program;
  }
}

export async function runCheck(job: CheckJob, reading: Reading, host: Host, tell: Tell): Promise<void> {
  const { decodeCertificate } = await import("@proofspace/certificate/json");
  const judge = startJudge(host, tell);
  const scripts: string[] = [];
  const attempt = async (first: Program, folder?: string): Promise<CheckResult> => {
    try {
      const certificate = decodeCertificate(job.certificate);
      const { heap } = certificate;
      const other = heap && reading.integers ? await reread(reading, heap.name) : undefined;
      const program = heap && other ? withReading(other, heap) : first;
      const claim = claimOf(certificate, { ...reading, program, property: job.property });
      if (folder !== undefined) writeScripts(folder, claim, scripts);
      return await judge(program, claim);
    } catch (error) {
      // As in the checker, a `RangeError` is a number in the evidence that names nothing.
      if (!(error instanceof Rejection || error instanceof RangeError)) throw error;
      return { answer: "INVALID", cause: error.message };
    }
  };
  const result = await attempt(reading.program, job.smtlib);
  if (result.answer === "VALID") return tell({ kind: "judged", result });
  for await (const earlier of earlierPrograms(job, reading)) {
    const second = await attempt(earlier);
    if (second.answer !== "VALID") continue;
    for (const path of scripts) writing(path, () => rmSync(path, { force: true }));
    return tell({ kind: "judged", result: job.smtlib === undefined ? second : await attempt(earlier, job.smtlib) });
  }
  tell({ kind: "judged", result });
}
