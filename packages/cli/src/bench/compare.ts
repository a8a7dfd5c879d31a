import { demandWritable, writeWhole } from "../files.ts";
import { EXIT_CODES } from "../process.ts";
import { indent, printable, showJson, table } from "../text/style.ts";
import { showBenchPage } from "./page.ts";
import { nameOf } from "./problems.ts";
import { count, isDecided, isPending, type Results, type Row, readResults } from "./results.ts";
import { showOutcome, showScore, showSeconds } from "./text.ts";

interface Pair {
  readonly file: string;
  readonly first: Row;
  readonly second: Row;
}

const HEADINGS = {
  contradictions: "Opposite answers",
  lost: "Decided only by the first",
  gained: "Decided only by the second",
  slower: "At least twice as slow in the second",
  faster: "At least twice as fast in the second",
} as const;

/** Differences in time below this many seconds are noise. */
const NOISE = 0.5;

/** How two runs differ on the problems that both have run. */
function differences(a: Results, b: Results) {
  const others = new Map(b.rows.map((row) => [nameOf(row), row]));
  const pairs = a.rows.flatMap((first): Pair[] => {
    const second = others.get(nameOf(first));
    return second && !isPending(first) && !isPending(second) ? [{ file: nameOf(first), first, second }] : [];
  });
  const both = pairs.filter(({ first, second }) => isDecided(first) && isDecided(second));
  const lags = (slow: Row, quick: Row) => slow.seconds >= Math.max(2 * quick.seconds, quick.seconds + NOISE);
  const logarithms = both.map(({ first, second }) => Math.log((second.seconds || 0.001) / (first.seconds || 0.001)));
  return {
    common: pairs.length,
    /** The geometric mean of the second's time over the first's, where both decide. */
    timeRatio: both.length === 0 ? undefined : Math.exp(logarithms.reduce((x, y) => x + y) / both.length),
    contradictions: pairs.filter(({ first, second }) =>
      ["YES NO", "NO YES"].includes(`${first.answer} ${second.answer}`),
    ),
    lost: pairs.filter(({ first, second }) => isDecided(first) && !isDecided(second)),
    gained: pairs.filter(({ first, second }) => !isDecided(first) && isDecided(second)),
    slower: both.filter(({ first, second }) => lags(second, first)),
    faster: both.filter(({ first, second }) => lags(first, second)),
  };
}

function showDifferences(a: Results, b: Results, found: ReturnType<typeof differences>): string {
  const cells = (row: Row) => [showOutcome(row), showSeconds(row.seconds)];
  const sections = (Object.keys(HEADINGS) as (keyof typeof HEADINGS)[]).flatMap((kind) => {
    const rows = found[kind].map(({ file, first, second }) => [file, ...cells(first), ...cells(second)]);
    return rows.length === 0 ? [] : ["", `${HEADINGS[kind]} (${rows.length}):`, ...indent(table(rows, 80))];
  });
  const ratio = found.timeRatio && Number(found.timeRatio.toPrecision(3));
  return [
    ...[a, b].flatMap((results) => [printable(results.label), `  ${showScore(results)}`]),
    "",
    `Problems in common: ${found.common}.`,
    ...(ratio ? [`Where both decide, the second takes ${ratio} times as long (geometric mean).`] : []),
    ...sections,
    "",
  ].join("\n");
}

export function compare(first: string, second: string, flags: { json?: boolean; report?: string }): void {
  const [a, b] = [readResults(first), readResults(second)];
  demandWritable([flags.report], [first, second]);
  const found = differences(a, b);
  process.exitCode = found.contradictions.length + count(a, "wrong") + count(b, "wrong") > 0 ? EXIT_CODES.NO : 0;
  process.stdout.write(flags.json ? showJson({ version: 1, ...found }) : showDifferences(a, b, found));
  if (flags.report !== undefined) writeWhole(flags.report, showBenchPage([a, b]));
}
