import { existsSync } from "node:fs";
import { InputError, listPlugins, validate } from "@proofspace/api";
import { isRegular, writeWhole } from "../files.ts";
import { pluginOptions, searchOptions } from "../options.ts";
import { interruption } from "../process.ts";
import { clearUpAfterPlugins } from "../strays.ts";
import { forEachPlugin } from "./alone.ts";
import { attemptAll } from "./attempt.ts";
import { type BenchFlags, type ResultFlags, settingsOf } from "./flags.ts";
import { outcomeOf } from "./judge.ts";
import { findProblems, nameOf, type Problem } from "./problems.ts";
import { flagsFor, parallelism, proverFor } from "./prover.ts";
import { demandOutputs, publish } from "./publish.ts";
import { demandSameSettings, isPending, mergeRows, type Results, type Row, readResults, toJson } from "./results.ts";
import { runOnSlurm } from "./slurm.ts";
import { showProgress } from "./text.ts";

/** A problem's row from an earlier run, judged again, for its label may have changed since. */
function carriedOver(problem: Problem, earlier: Row | undefined): Row {
  if (!earlier || `${earlier.flags}` !== `${problem.flags}`) return { ...problem, outcome: "pending", seconds: 0 };
  const { answer, outcome, seconds, detail } = earlier;
  const judged = answer && outcome !== "crashed" && outcome !== "overran";
  return { ...problem, answer, outcome: judged ? outcomeOf(answer, problem.expected) : outcome, seconds, detail };
}

function startingResults(flags: BenchFlags, plugins: readonly string[]): Results {
  const [settings, found] = [settingsOf(flags), findProblems(flags.folder, flags)];
  const problems = flags["each-plugin"] ? forEachPlugin(found, plugins) : found;
  const { output, resume, slurm } = flags;
  if (resume && output === undefined && slurm === undefined) throw new InputError("--resume needs --output");
  const earlier = new Map<string, Row>();
  if (resume && output !== undefined && existsSync(output)) {
    const stored = readResults(output);
    demandSameSettings(output, stored, settings);
    for (const row of stored.rows) earlier.set(nameOf(row), row);
  }
  const rows = problems.map((problem) => carriedOver(problem, earlier.get(nameOf(problem))));
  for (const problem of problems) earlier.delete(nameOf(problem));
  const label = flags.label ?? flags.prover ?? ["proofspace", ...settings].join(" ");
  // A narrower selection must not lose what a wider one has measured.
  return {
    version: 1,
    label,
    settings,
    rows: mergeRows([...rows, ...[...earlier.values()].filter((row) => !isPending(row))]),
  };
}

/** `--output` is written after each problem, so even a run that is killed can be resumed. */
async function runHere(start: Results, flags: BenchFlags, abort: AbortSignal): Promise<Results> {
  let results = start;
  const waiting = start.rows.filter(isPending);
  let done = start.rows.length - waiting.length;
  await attemptAll(waiting, proverFor(flags), parallelism(flags), abort, (row) => {
    results = { ...results, rows: results.rows.map((old) => (nameOf(old) === nameOf(row) ? row : old)) };
    if (flags.output !== undefined && isRegular(flags.output)) writeWhole(flags.output, toJson(results));
    process.stderr.write(showProgress(row, ++done, start.rows.length));
  });
  return results;
}

/** The plug-ins to compare: those of `--use`, else the user's, else the built-ins. Listing them shows that they load. */
async function chosenPlugins(flags: BenchFlags): Promise<string[]> {
  const brought = flags.plugin || flags["plugin-command"];
  if (brought) clearUpAfterPlugins();
  if (!brought && !flags.use && !flags["each-plugin"]) return [];
  return (await listPlugins({ ...pluginOptions(flags), onlyPlugins: true })).map(({ name }) => name);
}

export async function bench(flags: BenchFlags): Promise<void> {
  // A mistake that every problem would be refused for is told once, before any is run.
  validate(searchOptions(flags));
  demandOutputs(flags);
  const [start, abort] = [startingResults(flags, await chosenPlugins(flags)), interruption()];
  if (flags.prover === undefined) for (const row of start.rows.filter(isPending)) flagsFor(row, flags);
  publish(
    await (flags.slurm === undefined ? runHere(start, flags, abort) : runOnSlurm(start, flags, flags.slurm, abort)),
    flags,
  );
}

/** Joins the results of several shards. */
export function merge(paths: readonly string[], flags: ResultFlags): void {
  demandOutputs(flags);
  const parts = paths.map((path) => ({ path, results: readResults(path) }));
  const first = parts[0]?.results;
  if (!first) throw new InputError("a file of results is needed");
  for (const { path, results } of parts) demandSameSettings(path, results, first.settings);
  publish({ ...first, rows: mergeRows(parts.flatMap(({ results }) => results.rows)) }, flags);
}
