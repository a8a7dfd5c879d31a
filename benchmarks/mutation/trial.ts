import { runInNewContext } from "node:vm";
import { answerOf, checkEvidence, claimOf, type Evidence } from "@proofspace/certificate";
import { decodeCertificate, encodeCertificate } from "@proofspace/certificate/json";
import { enginesFor } from "@proofspace/core";
import { type Format, InputError, readProgram, Unsupported } from "@proofspace/frontend";
import { at, Random, Rejection, range, Solver, type Z3 } from "@proofspace/logic";
import type { Strategy } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { runInline, z3 } from "../../packages/core/test/inline.ts";
import { mutateCertificate, mutateText } from "./mutants.ts";

/** The evidence of the first engine that decides the question, with little work and then with more. */
async function evidenceFor(
  question: Question,
  strategy: Strategy,
  works: readonly number[],
): Promise<Evidence | undefined> {
  for (const work of works) {
    for (const engine of enginesFor({ question, strategy })) {
      const { evidence } = await runInline(engine, question, { strategy, work });
      if (evidence) return evidence;
    }
  }
  return undefined;
}

/** All that the checker may say to Z3: fixed words, numerals, and symbols that it has escaped. */
const PLAIN =
  /^(?:[vp]\.[\w.?@~%]+|\d+|[-+*]|>?=|and|or|not|true|false|div|mod|ite|let|a|b|Int|Bool|declare-const|assert|push|pop|check-sat|[gs]et-(?:option|info)|:rlimit|:produce-unsat-cores)$/;

const watchedZ3: Z3 = {
  newContext() {
    const context = z3.newContext();
    return {
      close: context.close,
      evaluate(commands) {
        const odd = commands.match(/[^ ()]+/g)?.find((word) => !PLAIN.test(word));
        if (odd !== undefined || commands.split("(assert").length > 2)
          throw new Error(`Z3 was sent ${commands.slice(0, 200)}`);
        return context.evaluate(commands);
      },
    };
  },
};

function isAccepted(certificate: string, { program, property }: Question): boolean {
  const solver = new Solver(watchedZ3);
  try {
    const { parts } = claimOf(decodeCertificate(certificate), { program, property: property.name });
    return parts.every(({ question, evidence }) => checkEvidence(question, evidence, solver).kind === "valid");
  } catch (error) {
    if (error instanceof Rejection) return false;
    throw error;
  } finally {
    solver.close();
  }
}

const HANG_MS = 120_000;

export interface Tally {
  /** Mutated certificates that were checked against their own program. Some are still proofs. */
  own: number;
  /** Certificates, mutated or not, that were checked against a mutated program with the opposite answer. */
  false: number;
  readonly faults: { readonly fault: string; readonly program: string; readonly certificate: string }[];
}

export interface Plan {
  readonly format: Format;
  readonly strategy: Strategy;
  readonly seed: number;
  /** How many mutants of the program to try, and how many of the certificate to pair with each. */
  readonly programs: number;
  readonly certificates: number;
}

async function questionOf(text: string, format: Format): Promise<Question | undefined> {
  try {
    const program = await readProgram(text, format);
    return { program, property: at(program.properties, 0) };
  } catch (error) {
    if (error instanceof InputError || error instanceof Unsupported) return undefined;
    throw error;
  }
}

/** Attacks the certificate of a program's first property. Gives nothing if no engine finds one. */
export async function trial(
  text: string,
  { format, strategy, seed, programs, certificates }: Plan,
): Promise<Tally | undefined> {
  const random = new Random(seed);
  const question = await questionOf(text, format);
  const evidence = question && (await evidenceFor(question, strategy, [100_000, 5_000_000]));
  if (!question || !evidence) return undefined;
  const answer = answerOf(evidence);
  const verdicts = [{ property: question.property.name, answer, evidence }];
  const original = encodeCertificate({ threads: question.program.threads, verdicts });
  const tally: Tally = { own: 0, false: 0, faults: [] };
  const check = (program: string, asked: Question, certificate: string, expected?: boolean) => {
    try {
      const accepted = runInNewContext("run()", { run: () => isAccepted(certificate, asked) }, { timeout: HANG_MS });
      if (accepted !== (expected ?? accepted))
        throw new Error(`the certificate was ${accepted ? "accepted" : "rejected"}`);
    } catch (error) {
      tally.faults.push({ fault: String(error), program, certificate });
    }
  };
  const mutants = () => range(certificates).map(() => mutateCertificate(original, random));

  check(text, question, original, true);
  for (const certificate of mutants()) check(text, question, certificate);
  tally.own += certificates;
  for (const program of new Set(range(programs).map(() => mutateText(text, random)))) {
    const other = await questionOf(program, format);
    // The explicit search goes first, so a proof is paired with programs that it refutes.
    const contrary = other && (await evidenceFor(other, "auto", [answer === "YES" ? 30_000 : 300_000]));
    if (!other || !contrary || answerOf(contrary) === answer) continue;
    for (const certificate of [original, ...mutants()]) check(program, other, certificate, false);
    tally.false += 1 + certificates;
  }
  return tally;
}
