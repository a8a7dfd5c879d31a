import { demand } from "@proofspace/logic";
import type { HeapReading, Program, Question, ThreadCount } from "@proofspace/program";
import type { Evidence } from "./checker.ts";

export type Answer = "YES" | "NO";

/** What is claimed of one property, and why. */
export interface Verdict {
  readonly property: string;
  readonly answer: Answer;
  readonly evidence: Evidence;
}

export interface Certificate {
  readonly threads: ThreadCount;
  /** How a C program's integers were read. Other formats have one reading, and leave it out. */
  readonly integers?: "c" | "mathematical";
  /** The data model, if a C program was read as SV-COMP reads it, and the function that runs, if it is not `main`. */
  readonly machine?: "ILP32" | "LP64";
  readonly entry?: string;
  /** Which graph of a C program it is about, if not the first. */
  readonly heap?: HeapReading;
  readonly verdicts: readonly Verdict[];
}

/** The claim that `check` is asked about. */
export interface Asked {
  /** At the thread count that is asked for. */
  readonly program: Program;
  readonly integers?: Certificate["integers"];
  readonly machine?: Certificate["machine"];
  readonly entry?: string;
  /** Only this property, if given. Otherwise all of the program's. */
  readonly property?: string;
}

/** What a certificate claims in answer to what was asked. It is true once the checker accepts each part's evidence. */
export interface Claim {
  readonly answer: Answer;
  readonly parts: readonly (Verdict & { readonly question: Question })[];
}

export function answerOf(evidence: Evidence): Answer {
  return evidence.kind === "counterexample" ? "NO" : "YES";
}

export function showThreads(threads: ThreadCount): string {
  return threads === "any" ? "any number of threads" : threads === 1 ? "1 thread" : `${threads} threads`;
}

function demandSameReading({ threads, integers, machine, entry = "main", heap }: Certificate, asked: Asked): void {
  demand(heap?.name === asked.program.reading?.name, "the certificate is about another reading of memory");
  demand(
    threads === asked.program.threads,
    `the certificate is about ${showThreads(threads)}, not ${showThreads(asked.program.threads)}`,
  );
  const reading = (of: Certificate["integers"]) => (of ? `a C program with --integers ${of}` : "a program not in C");
  demand(integers === asked.integers, `the certificate is about ${reading(integers)}, not ${reading(asked.integers)}`);
  const model = (of: Certificate["machine"]) => (of ? `--data-model ${of}` : "no --data-model");
  demand(machine === asked.machine, `the certificate is for ${model(machine)}, not for ${model(asked.machine)}`);
  demand(entry === (asked.entry ?? "main"), `the certificate is about a run of ${JSON.stringify(entry)}`);
}

/**
 * Matches a certificate with what was asked: one refuted property makes a NO, and a YES needs a proof of each.
 * Verdicts on properties that were not asked about are left aside. Throws a `Rejection` if it claims something else.
 */
export function claimOf(certificate: Certificate, asked: Asked): Claim {
  demandSameReading(certificate, asked);
  const { program } = asked;
  const isAsked = (name: string) => asked.property === undefined || name === asked.property;
  const judged = new Set<string>();
  const parts = certificate.verdicts.flatMap((verdict) => {
    const name = JSON.stringify(verdict.property);
    const property = program.properties.find((one) => one.name === verdict.property);
    demand(property !== undefined, `the certificate is about the property ${name}, which the program lacks`);
    demand(!judged.has(property.name), `the certificate has two verdicts on ${name}`);
    demand(verdict.answer === answerOf(verdict.evidence), `the evidence for ${name} is not for a ${verdict.answer}`);
    judged.add(property.name);
    return isAsked(property.name) ? [{ ...verdict, question: { program, property } }] : [];
  });
  if (parts.some(({ answer }) => answer === "NO")) return { answer: "NO", parts };
  const missing = program.properties.find(({ name }) => isAsked(name) && !judged.has(name));
  demand(missing === undefined, `the certificate says nothing of the property ${JSON.stringify(missing?.name)}`);
  demand(parts.length > 0, "the certificate says nothing of what was asked");
  return { answer: "YES", parts };
}
