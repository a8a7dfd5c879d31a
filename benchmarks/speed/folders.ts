import { basename, join, resolve } from "node:path";
import { type Row, readResults } from "../../packages/cli/src/bench/results.ts";
import { runGauged, type Usage } from "./gauge.ts";
import {
  fromRoot,
  isSolved,
  type Meter,
  measureBaseline,
  median,
  printHeading,
  printRow,
  repeated,
} from "./measure.ts";

/** A folder of problems, with the flags that they need. */
export interface Folder {
  readonly path: string;
  readonly flags: readonly string[];
}

export interface Run extends Row, Omit<Usage, "words"> {
  readonly flags: readonly string[];
}

function bench({ path, flags }: Folder, timeout: number, every: number, results: string): Run[] {
  const output = join(results, `${basename(path)}.json`);
  const terms = ["--parallel=1", "--jobs=2", `--timeout=${timeout}`, `--shard=1/${every}`, `--output=${output}`];
  const { usages } = runGauged(fromRoot("dist/cli.js"), ["bench", path, ...terms, ...flags]);
  return readResults(output).rows.map((row) => {
    const file = resolve(path, row.file);
    // A run that was killed has left no figures, and counts as the worst.
    const { megabytes = Number.POSITIVE_INFINITY, inPool = 0 } = usages.find(({ words }) => words.includes(file)) ?? {};
    return { ...row, file, flags, megabytes, inPool };
  });
}

function memoryOf(runs: readonly Run[]): string[] {
  const peaks = runs.map(({ megabytes }) => megabytes).sort((a, b) => a - b);
  return [0.5, 0.95, 1].map((share) => `${peaks[Math.ceil(share * peaks.length) - 1]?.toFixed(0)} MB`);
}

function scoresOf(runs: readonly Run[]): (string | number)[] {
  const count = (...outcomes: Row["outcome"][]) => runs.filter(({ outcome }) => outcomes.includes(outcome)).length;
  const open = runs.filter(({ expected }) => expected !== "YES" && expected !== "NO").length;
  return [
    `${count("solved")} of ${runs.length - open}`,
    `${count("answered")} of ${open}`,
    count("wrong", "crashed", "overran", "refused"),
  ];
}

/** Scores each folder with `bench`. The medians count every problem, solved or not. */
export function folders(meter: Meter, all: readonly Folder[], every: number, results: string): Run[] {
  const memory = ["Memory, median", "95th percentile", "most"];
  printHeading("Folders", [
    "Folder",
    "Solved",
    "Open, answered",
    "Faults",
    "Median",
    "Baseline",
    "× baseline",
    ...memory,
  ]);
  const runs = all.flatMap((folder) => {
    // A folder takes minutes, in which the machine's speed may drift.
    const [before, some, after] = [measureBaseline(), bench(folder, meter.timeout, every, results), measureBaseline()];
    const [time, baseline] = [median(some.map(({ seconds }) => seconds)), (before.seconds + after.seconds) / 2];
    const times = [`${time.toFixed(2)} s`, `${baseline.toFixed(2)} s`, (time / baseline).toFixed(2)];
    printRow([basename(folder.path), ...scoresOf(some), ...times, ...memoryOf(some)]);
    return some;
  });
  printRow(["together", ...scoresOf(runs), "", "", "", ...memoryOf(runs)]);
  return runs;
}

/** Compares one worker with two, on the ten decided problems that spend longest in pool tasks. */
export function jobs(meter: Meter, runs: readonly Run[]): void {
  printHeading("One worker against two", ["Problem", "`--jobs 1`", "`--jobs 2`", "Speed-up"]);
  const longest = runs
    .filter(({ outcome }) => outcome === "solved" || outcome === "answered")
    .sort((a, b) => b.inPool - a.inPool);
  const row = (name: string, one: number, two: number) =>
    printRow([name, `${one.toFixed(2)} s`, `${two.toFixed(2)} s`, (one / two).toFixed(2)]);
  let [totalOne, totalTwo] = [0, 0];
  for (const { file, flags } of longest.slice(0, 10)) {
    // Both are measured afresh, for the runs that picked these problems were picked for being slow.
    const using = (count: number) =>
      repeated(3, () => meter.prove(file, ...flags, `--jobs=${count}`, `--timeout=${3 * meter.timeout}`));
    const [one, two] = [using(1), using(2)];
    row(`${basename(file)}${isSolved(one) && isSolved(two) ? "" : " (timed out)"}`, one.seconds, two.seconds);
    totalOne += one.seconds;
    totalTwo += two.seconds;
  }
  row("together", totalOne, totalTwo);
}
