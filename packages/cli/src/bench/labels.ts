import { dirname, join, posix } from "node:path";
import { InputError } from "@proofspace/api";
import { CsvError, parse } from "csv-parse/sync";
import { split } from "shlex";
import { readText } from "../files.ts";
import type { Problem } from "./problems.ts";

const LABELS = ["YES", "NO", "OPEN"] as const;
/** The headings that each column may have. */
const HEADINGS = {
  file: /^(?:file|file ?name|path|problem)$/,
  expected: /^(?:expected(?:[ _]answer)?|answer|label|verdict)$/,
  tier: /^tier$/,
  flags: /^flags$/,
  property: /^property$/,
};
type Column = keyof typeof HEADINGS;

interface Line {
  readonly number: number;
  readonly cells: readonly string[];
}

/** Excel's `sep=` line, or else the first of tab, semicolon and comma that stands beside a label. */
function delimiterOf(text: string): string {
  const partsLabel = (mark: string) =>
    new RegExp(`${mark}[ "]*(?:yes|no|open)\\b|^[ "]*(?:yes|no|open)[ "]*${mark}`, "im");
  return /^"?sep=(.)/.exec(text)?.[1] ?? ["\t", ";", ","].find((mark) => partsLabel(mark).test(text)) ?? "\t";
}

function linesOf(text: string, delimiter: string): Line[] {
  const lines: Line[] = [];
  const read = (quote: boolean) =>
    parse(text, {
      delimiter,
      quote,
      relax_quotes: true,
      relax_column_count: true,
      on_record(record: string[], { lines: number }) {
        const cells = record.map((cell) => cell.trim());
        if (cells.some((cell) => cell !== "") && !/^sep=/.test(cells[0] ?? "")) lines.push({ number, cells });
        return null;
      },
    });
  try {
    read(true);
    // A quote that an editor's user left open would swallow the rows after it.
    const swallowed = new RegExp(`\\n.*${delimiter === "\t" ? "\t" : `\\${delimiter}`}(?:YES|NO|OPEN)\\b`);
    if (!lines.some(({ cells }) => cells.some((cell) => swallowed.test(cell)))) return lines;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  lines.length = 0;
  read(false);
  return lines;
}

function labelOf(cell: string): Problem["expected"] {
  return LABELS.find((label) => label === cell.toUpperCase());
}

function columnIn({ cells }: Line, column: Column): number {
  return cells.findIndex((cell) => HEADINGS[column].test(cell.toLowerCase()));
}

/** The rows of an `expected.tsv`, as an editor or a spreadsheet saved it. With no header: a file, then its answer. */
export function labelsIn(folder: string, table: string): Problem[] {
  const path = join(folder, table);
  const text = readText(path).replace(/\r\n?/g, "\n");
  const lines = linesOf(text, delimiterOf(text));
  const firstRow = lines.findIndex(({ cells }) => cells.some(labelOf));
  const above = firstRow < 0 ? lines : lines.slice(0, firstRow);
  const header = above.findLast((line) => line.cells.length > 1 && columnIn(line, "file") >= 0);
  const indexOf = (column: Column): number => {
    const named = header ? columnIn(header, column) : -1;
    return named >= 0 ? named : column === "file" ? 0 : column === "expected" ? indexOf("file") + 1 : -1;
  };
  const rows = lines.filter(({ number, cells }) => number > (header?.number ?? 0) && `${cells}` !== `${header?.cells}`);
  const seen = new Map<string, Problem["expected"]>();
  return rows.map(({ number, cells }) => {
    const cell = (column: Column) => cells[indexOf(column)] ?? "";
    const fault = (problem: string, column: Column) => {
      const excerpt = text.split("\n")[number - 1] ?? "";
      const start = cell(column) === "" ? excerpt.length : Math.max(0, excerpt.indexOf(cell(column)));
      return new InputError(problem, { file: path, line: number, column: start + 1, excerpt });
    };
    const expected = labelOf(cell("expected"));
    if (!expected) throw fault("the answer must be YES, NO or OPEN, in a column of its own", "expected");
    if (cell("file") === "") throw fault("the row names no file", "file");
    const flags = cell("property") === "" ? [] : [`--property=${cell("property")}`];
    try {
      flags.unshift(...split(cell("flags")));
    } catch {
      throw fault("a quote is not closed", "flags");
    }
    const file = posix.join(dirname(table), cell("file").replaceAll("\\", "/"));
    const key = JSON.stringify([file, flags]);
    if ((seen.get(key) ?? expected) !== expected) throw fault(`an earlier row says ${seen.get(key)}`, "expected");
    seen.set(key, expected);
    return {
      file,
      expected,
      tier: cell("tier") || undefined,
      ...(flags.length > 0 && { flags, base: dirname(table) }),
    };
  });
}
