import { InputError } from "@proofspace/api";
import { z } from "zod";
import { readText } from "../files.ts";
import { showJson } from "../text/style.ts";
import { byName, nameOf } from "./problems.ts";

/** `answered` is a YES or a NO with no label to judge it by. `refused` is a file that could not be read. */
export const OUTCOMES = [
  "solved",
  "answered",
  "unsolved",
  "wrong",
  "crashed",
  "overran",
  "refused",
  "pending",
] as const;

const rowSchema = z.object({
  file: z.string(),
  expected: z.enum(["YES", "NO", "OPEN"]).optional(),
  tier: z.string().optional(),
  flags: z.array(z.string()).readonly().optional(),
  base: z.string().optional(),
  variant: z.string().optional(),
  plugin: z.string().optional(),
  outcome: z.enum(OUTCOMES),
  answer: z.enum(["YES", "NO", "MAYBE"]).optional(),
  seconds: z.number().nonnegative(),
  detail: z.string().optional(),
});

const resultsSchema = z.object({
  version: z.literal(1),
  label: z.string(),
  /** What was run on each problem. Results with other settings are neither resumed nor merged. */
  settings: z.array(z.string()),
  rows: z.array(rowSchema),
});

export type Row = z.infer<typeof rowSchema>;
export type Results = z.infer<typeof resultsSchema>;

export function readResults(path: string): Results {
  const text = readText(path);
  try {
    return resultsSchema.parse(JSON.parse(text));
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    const cause = issue ? `${issue.path.join(".")}: ${issue.message}` : "it is not JSON";
    throw new InputError(`${path} is not a file of results: ${cause}`);
  }
}

export function demandSameSettings(path: string, found: Results, settings: readonly string[]): void {
  if (JSON.stringify(found.settings) === JSON.stringify(settings)) return;
  const [then, now] = [found.settings, settings].map((words) => words.join(" ") || "the defaults");
  throw new InputError(`${path} was run with other settings: ${then}, not ${now}`);
}

/** One row for each problem: the last that is not pending. */
export function mergeRows(rows: readonly Row[]): Row[] {
  const ordered = [...rows.filter(isPending), ...rows.filter((row) => !isPending(row))];
  return [...new Map(ordered.map((row) => [nameOf(row), row])).values()].sort(byName);
}

export function isPending({ outcome }: Row): boolean {
  return outcome === "pending";
}

export function isDecided({ outcome }: Row): boolean {
  return outcome === "solved" || outcome === "answered";
}

export function count({ rows }: Results, outcome: Row["outcome"]): number {
  return rows.filter((row) => row.outcome === outcome).length;
}

/** The times of the solved problems, shortest first. */
export function solvedTimes({ rows }: Results): number[] {
  return rows.flatMap(({ outcome, seconds }) => (outcome === "solved" ? [seconds] : [])).sort((a, b) => a - b);
}

export function toJson(results: Results): string {
  const summary = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, count(results, outcome)]));
  const { rows, ...head } = results;
  return showJson({ ...head, summary, rows });
}

/** A spreadsheet takes a cell that starts like a formula for one, even in quotes. An apostrophe keeps it text. */
function csvCell(value: string | number | undefined): string {
  if (typeof value !== "string") return `${value ?? ""}`;
  const text = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n'])/.test(value) ? `'${value}` : value;
  return /^[\w./]*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

export function toCsv({ rows }: Results): string {
  const always = ["file", "expected", "tier", "answer", "outcome", "seconds", "detail", "variant"] as const;
  const columns = rows.some(({ plugin }) => plugin) ? ([...always, "plugin"] as const) : always;
  const lines = [columns, ...rows.map((row) => columns.map((column) => csvCell(row[column])))];
  return lines.map((cells) => `${cells.join(",")}\r\n`).join("");
}
