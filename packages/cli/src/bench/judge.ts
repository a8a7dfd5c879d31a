import { join, sep } from "node:path";
import { EXIT_CODES } from "../process.ts";
import type { Problem } from "./problems.ts";
import type { Row } from "./results.ts";

/** How a prover's process ended. */
export interface Ending {
  readonly code: number | null;
  readonly signal: string | null;
  readonly output: string;
  readonly errors: string;
  readonly seconds: number;
}

/** Seconds past the time limit at which a run has overrun. */
const GRACE = 1;
/** A shell exits with more than this when a signal has killed its command. */
const KILLED = 128;
const DETAIL_LENGTH = 300;

/** Judges an answer by its label. */
export function outcomeOf(answer: "YES" | "NO" | "MAYBE", expected: Problem["expected"]): Row["outcome"] {
  if (answer === "MAYBE") return "unsolved";
  return expected === undefined || expected === "OPEN" ? "answered" : answer === expected ? "solved" : "wrong";
}

/** The parts on one short line, with paths as inside the folder. */
function detailOf(folder: string, ...parts: (string | undefined)[]): string | undefined {
  const text = parts.filter((part) => part?.trim()).join("; ");
  return text.replaceAll(join(folder, sep), "").replace(/\s+/g, " ").trim().slice(0, DETAIL_LENGTH) || undefined;
}

export function judge(problem: Problem, ending: Ending, { timeout, folder }: { timeout: number; folder: string }): Row {
  const { code, signal, output, errors, seconds } = ending;
  const [first = "", ...rest] = output.split("\n");
  const answer = (["YES", "NO", "MAYBE"] as const).find((word) => word === first.trim());
  const row = { ...problem, answer, seconds };
  const outcome = answer && outcomeOf(answer, problem.expected);
  if (outcome === "wrong") return { ...row, outcome };
  if (seconds > timeout + GRACE) return { ...row, outcome: "overran" };
  if (!answer && code === EXIT_CODES.usage) {
    return {
      ...row,
      outcome: "refused",
      detail: detailOf(folder, /\S.*/.exec(errors.replace(/^proofspace:/, ""))?.[0]),
    };
  }
  if (!outcome || signal || code === EXIT_CODES.bug || (code ?? 0) > KILLED) {
    return { ...row, outcome: "crashed", detail: detailOf(folder, signal ?? `exit code ${code}`, errors) };
  }
  // A score says little of a plug-in that was turned off, so that comes first.
  const fault = /the plug-in .*/.exec(errors)?.[0];
  const explanation = rest.join("\n");
  const note = answer === "MAYBE" ? explanation : /assumes .*/.exec(explanation)?.[0];
  return { ...row, outcome, detail: detailOf(folder, fault, note) };
}
