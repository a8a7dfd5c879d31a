import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join, posix, sep } from "node:path";
import { fileError, InputError, unknownName } from "@proofspace/api";
import { readText } from "../files.ts";

export interface Problem {
  /** Its path inside the folder, with `/`. */
  readonly file: string;
  readonly expected?: "YES" | "NO" | "OPEN";
  readonly tier?: string;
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

/** The rows of an `expected.tsv`: a file, its answer, and a tier if the header has such a column. */
function labelsIn(folder: string, table: string): Problem[] {
  const path = join(folder, table);
  const lines = readText(path).split(/\r?\n/);
  const header = lines[0]?.startsWith("file\t") ? lines[0].split("\t") : undefined;
  return lines.flatMap((excerpt, index) => {
    if (excerpt.trim() === "" || (header && index === 0)) return [];
    const cells = excerpt.split("\t");
    const [name = "", expected] = cells;
    if (expected !== "YES" && expected !== "NO" && expected !== "OPEN") {
      const place = { file: path, line: index + 1, column: name.length + 2, excerpt };
      throw new InputError("a tab and then YES, NO or OPEN must follow the file", place);
    }
    return [{ file: posix.join(dirname(table), name), expected, tier: cells[header?.indexOf("tier") ?? -1] }];
  });
}

export function byFile(a: Problem, b: Problem): number {
  return a.file < b.file ? -1 : Number(a.file > b.file);
}

/** The problems in a folder and below it, in order. One that a table lists but that is gone stays, to be reported. */
export function findProblems(folder: string, { tier, match, shard }: Selection): Problem[] {
  const files = filesIn(folder);
  const labelled = files.filter((file) => basename(file) === LABELS).flatMap((table) => labelsIn(folder, table));
  const found: Problem[] = [...files.filter((file) => PROBLEM.test(file)).map((file) => ({ file })), ...labelled];
  const tiers = [...new Set(labelled.flatMap((problem) => problem.tier || []))];
  if (tier !== undefined && !tiers.includes(tier)) throw unknownName("tier", tier, tiers);
  const chosen = [...new Map(found.map((problem) => [problem.file, problem])).values()]
    .filter((problem) => (tier === undefined || problem.tier === tier) && problem.file.includes(match ?? ""))
    .sort(byFile);
  if (chosen.length === 0) {
    throw new InputError(`${folder} has no problem${match === undefined ? "" : " of that kind"}`);
  }
  return chosen.filter((_, index) => !shard || index % shard.count === shard.index - 1);
}
