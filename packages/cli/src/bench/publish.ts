import { demandWritable, writeWhole } from "../files.ts";
import { EXIT_CODES } from "../process.ts";
import type { ResultFlags } from "./flags.ts";
import { showBenchPage } from "./page.ts";
import { count, type Results, toCsv, toJson } from "./results.ts";
import { showResults } from "./text.ts";

export function demandOutputs({ output, csv, report }: ResultFlags): void {
  demandWritable([output, csv, report]);
}

/** Prints the results, writes the files that were asked for, and sets the exit code. */
export function publish(results: Results, flags: ResultFlags): void {
  const [wrong, pending] = [count(results, "wrong"), count(results, "pending")];
  process.exitCode = wrong > 0 ? EXIT_CODES.NO : pending > 0 ? EXIT_CODES.MAYBE : 0;
  process.stdout.write(flags.json ? toJson(results) : showResults(results));
  if (flags.output !== undefined) writeWhole(flags.output, toJson(results));
  if (flags.csv !== undefined) writeWhole(flags.csv, toCsv(results));
  if (flags.report !== undefined) writeWhole(flags.report, showBenchPage([results]));
}
