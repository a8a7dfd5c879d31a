import { InputError } from "@proofspace/api";
import type { InferredOptionTypes } from "yargs";
import { JSON_OPTION, SEARCH_OPTIONS, several, single } from "../options.ts";

function positive(name: string) {
  return (word: string) => {
    if (/^[1-9]\d{0,5}$/.test(word)) return Number(word);
    throw new InputError(`${name} must be a whole number from 1 to 999999`);
  };
}

function shard(word: string) {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(word)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InputError("shard must be I/N, with I from 1 to N");
  return { index, count };
}

export const REPORT_OPTION = {
  report: single("Writes a page with a cactus plot and a table to this file", String),
} as const;

export const RESULT_OPTIONS = {
  output: single("Writes the results to this file, as JSON", String),
  csv: single("Writes the results to this file, as CSV", String),
  ...REPORT_OPTION,
  ...JSON_OPTION,
} as const;

export const BENCH_OPTIONS = {
  ...SEARCH_OPTIONS,
  "each-plugin": { type: "boolean", describe: "Runs each problem with each chosen plug-in alone, and with none" },
  tier: single("Only the problems of this tier", String),
  match: single("Only the problems whose path contains this text", String),
  shard: single("I/N: only the I-th of every N problems", shard),
  parallel: single("Problems at a time (default: the cores, divided by --jobs or by 2)", positive("parallel")),
  resume: { type: "boolean", describe: "Keeps what --output already holds, and runs the rest" },
  label: single("The name of this run in comparisons", String),
  prover: single("Runs this shell command on each file, in place of proofspace", String),
  certificate: single("Writes each certificate into this folder", String),
  ...RESULT_OPTIONS,
  slurm: single("Runs as a Slurm job array, with its files in this shared folder", String),
  tasks: single("The size of the job array (default: one task for 20 problems)", positive("tasks")),
  sbatch: several("An option for sbatch, such as --sbatch=--partition=long; repeatable", (word) => [word]),
} as const;

export type BenchFlags = InferredOptionTypes<typeof BENCH_OPTIONS> & { readonly folder: string };
export type ResultFlags = InferredOptionTypes<typeof RESULT_OPTIONS>;

/** These of the flags as words of a command line. */
export function wordsOf(flags: BenchFlags, names: readonly string[]): string[] {
  const values = new Map<string, unknown>(Object.entries(flags));
  return names.flatMap((name) =>
    [values.get(name) ?? []]
      .flat()
      .map((value) => (typeof value === "boolean" ? `--${value ? "" : "no-"}${name}` : `--${name}=${value}`)),
  );
}

/** The flags that can change an answer or its time. */
export function settingsOf(flags: BenchFlags): string[] {
  return wordsOf(flags, [...Object.keys(SEARCH_OPTIONS), "prover", "each-plugin"]);
}
