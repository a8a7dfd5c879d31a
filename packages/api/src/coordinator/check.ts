import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Claim, claimOf, obligationsOf, smtlibScript } from "@proofspace/certificate";
import { checkTask } from "@proofspace/core";
import { Rejection } from "@proofspace/logic";
import type { Program } from "@proofspace/program";
import { fileError } from "../errors.ts";
import { viewOf } from "../explain/property.ts";
import type { CheckJob, Tell } from "../messages.ts";
import type { Reading } from "../read.ts";
import type { CheckResult } from "../result.ts";
import { NO_PLUGINS, startPool } from "./pool.ts";

function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw fileError("write", path, error);
  }
}

function writeScripts(folder: string, { parts }: Claim): void {
  writing(folder, () => mkdirSync(folder, { recursive: true }));
  for (const { question, evidence, property } of parts) {
    let count = 0;
    for (const obligation of obligationsOf(question, evidence)) {
      const path = join(folder, `${property.replace(/[^\w-]/g, "_")}-${String(++count).padStart(5, "0")}.smt2`);
      const script = smtlibScript(obligation, property);
      writing(path, () => writeFileSync(path, script));
    }
  }
}

async function judge(
  { threads, assumes }: Program,
  { answer, parts }: Claim,
  z3: Promise<Uint8Array>,
  tell: Tell,
): Promise<CheckResult> {
  let mishap = "";
  const pool = startPool(NO_PLUGINS, { z3, tell, jobs: 1, warn: (text) => (mishap = text), blame() {} });
  let obligations = 0;
  for (const { question, evidence, property } of parts) {
    const judgement = await pool.run(checkTask, { question, evidence });
    if (judgement?.kind === "invalid") return { answer: "INVALID", cause: `${property}: ${judgement.cause}` };
    if (judgement?.kind !== "valid") {
      return { answer: "MAYBE", reason: { kind: "undecided", text: `${property}: ${judgement?.cause ?? mishap}` } };
    }
    obligations += judgement.obligations;
  }
  const properties = parts.map((part) => ({ ...viewOf(part.question.property), answer: part.answer }));
  return { answer: "VALID", claim: { answer, threads, assumes, properties }, obligations };
}

export async function runCheck(
  job: CheckJob,
  { program, integers }: Reading,
  z3: Promise<Uint8Array>,
  tell: Tell,
): Promise<void> {
  const { decodeCertificate } = await import("@proofspace/certificate/json");
  try {
    const claim = claimOf(decodeCertificate(job.certificate), { program, integers, property: job.property });
    if (job.smtlib !== undefined) writeScripts(job.smtlib, claim);
    tell({ kind: "judged", result: await judge(program, claim, z3, tell) });
  } catch (error) {
    // As in the checker, a `RangeError` is a number in the evidence that names nothing.
    if (!(error instanceof Rejection || error instanceof RangeError)) throw error;
    tell({ kind: "judged", result: { answer: "INVALID", cause: error.message } });
  }
}
