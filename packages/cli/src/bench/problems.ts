import { readdirSync, statSync } from "node:fs";
import { basename, join, posix, sep } from "node:path";
import { fileError, InputError, unknownName } from "@proofspace/api";
import { labelsIn } from "./labels.ts";

export interface Problem {
  /** Its path inside the folder, with `/`. */
  readonly file: string;
  readonly expected?: "YES" | "NO" | "OPEN";
  readonly tier?: string;
  /** Its own options for `prove`, and the folder, inside the benchmark's, from which their paths count. */
  readonly flags?: readonly string[];
  readonly base?: string;
  /** Its flags as text, if the file is listed with others too. */
  readonly variant?: string;
  /** The plug-in that is to solve it alone. */
  readonly plugin?: string;
}

export interface Selection {
  readonly tier?: string;
  readonly match?: string;
  /** Of every `count` problems, only the one at `index`, which counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
}

const PROBLEM = /\.(?:prog|c|i|smt2|ari)$/i;
const LABELS = "expected.tsv";

function filesIn(folder: string): string[] {
  try {
    if (!statSync(folder).isDirectory()) throw new Error("it is not a folder");
    const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
    const files = paths.filter((path) => !statSync(join(folder, path), { throwIfNoEntry: false })?.isDirectory());
    return files.map((path) => path.replaceAll(sep, "/"));
  } catch (error) {
    throw fileError("read", folder, error);
  }
}

/** Tells it from every other problem of the folder. */
export function nameOf({ file, variant, plugin }: Problem): string {
  return [file, variant ?? [], plugin === undefined ? [] : `with ${plugin}`].flat().join(" ");
}

export function byName(a: Problem, b: Problem): number {
  return nameOf(a) < nameOf(b) ? -1 : Number(nameOf(a) > nameOf(b));
}

function withVariants(rows: readonly Problem[]): Problem[] {
  const wordings = new Map<string, Set<string>>();
  const wording = ({ flags = [] }: Problem) => flags.join(" ");
  for (const row of rows) wordings.set(row.file, new Set(wordings.get(row.file)).add(wording(row)));
  return rows.map((row) => (row.flags && wordings.get(row.file)?.size !== 1 ? { ...row, variant: wording(row) } : row));
}

/** The problems in a folder and below it, in order. One that a table lists but that is gone stays, to be reported. */
export function findProblems(folder: string, { tier, match, shard }: Selection): Problem[] {
  const files = filesIn(folder);
  const labelled = files
    .filter((file) => basename(file).toLowerCase() === LABELS)
    .flatMap((table) => labelsIn(folder, table));
  // A file that a row's flags name is a part of that row's program.
  const named = new Set(
    labelled.flatMap(({ file, flags = [], base = "" }) => [file, ...flags.map((word) => posix.join(base, word))]),
  );
  const unlabelled = files.filter((file) => PROBLEM.test(file) && !named.has(file));
  const found: Problem[] = [...unlabelled.map((file) => ({ file })), ...withVariants(labelled)];
  const tiers = [...new Set(labelled.flatMap((problem) => problem.tier || []))];
  if (tier !== undefined && !tiers.includes(tier)) throw unknownName("tier", tier, tiers);
  const chosen = [...new Map(found.map((problem) => [nameOf(problem), problem])).values()]
    .filter((problem) => (tier === undefined || problem.tier === tier) && problem.file.includes(match ?? ""))
    .sort(byName);
  if (chosen.length === 0) {
    throw new InputError(`${folder} has no problem${match === undefined ? "" : " of that kind"}`);
  }
  return chosen.filter((_, index) => !shard || index % shard.count === shard.index - 1);
}
