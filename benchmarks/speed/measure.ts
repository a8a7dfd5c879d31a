import { fileURLToPath } from "node:url";
import { runGauged } from "./gauge.ts";

/** A path from the root of the checkout. */
export const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** One whole process, from its start to its exit. */
export interface Measurement {
  /** The first line of its output. */
  readonly answer: string;
  readonly seconds: number;
  readonly megabytes: number;
}

function measureNode(script: string, words: readonly string[] = []): Measurement {
  const { stdout, seconds, usages } = runGauged(fromRoot(script), words);
  return { answer: stdout.split("\n")[0] ?? "", seconds, megabytes: usages[0]?.megabytes ?? Number.NaN };
}

export function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

/** The median time and memory of several runs. */
export function repeated(times: number, run: () => Measurement): Measurement {
  const runs = Array.from({ length: times }, run);
  return {
    answer: [...new Set(runs.map(({ answer }) => answer))].join("/"),
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: median(runs.map(({ megabytes }) => megabytes)),
  };
}

export function isSolved({ answer }: Measurement): boolean {
  return answer === "YES" || answer === "NO";
}

export function measureBaseline(): Measurement {
  return repeated(5, () => measureNode("benchmarks/speed/baseline.mjs"));
}

/** Runs the command, and states what it measures against the baseline. */
export class Meter {
  readonly baseline = measureBaseline();

  constructor(readonly timeout: number) {}

  command(...words: string[]): Measurement {
    return measureNode("dist/cli.js", words);
  }

  /** With two workers, unless the flags say otherwise. */
  prove(file: string, ...flags: string[]): Measurement {
    return this.command("prove", file, "--timeout", `${this.timeout}`, "--jobs", "2", ...flags);
  }

  /** Seconds, the multiple of the baseline, and memory, as cells of a table. */
  cells({ seconds, megabytes }: Pick<Measurement, "seconds" | "megabytes">): string[] {
    return [`${seconds.toFixed(2)} s`, `${(seconds / this.baseline.seconds).toFixed(2)}`, `${megabytes.toFixed(0)} MB`];
  }
}

export const CELL_HEADINGS = ["Time", "× baseline", "Peak memory"];

export function printRow(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

/** Starts a Markdown table. Its rows are printed as they are measured. */
export function printHeading(title: string, columns: readonly string[]): void {
  console.log(`\n## ${title}\n`);
  printRow(columns);
  printRow(columns.map(() => "---"));
}
