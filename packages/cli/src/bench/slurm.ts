import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { DEFAULT_TIMEOUT, InputError } from "@proofspace/api";
import { makeFolder, writeWhole } from "../files.ts";
import { type BenchFlags, wordsOf } from "./flags.ts";
import { flagsFor, thisCommand } from "./prover.ts";
import { demandSameSettings, isPending, mergeRows, type Results, readResults } from "./results.ts";

const PROBLEMS_PER_TASK = 20;
/** Slurm's default limit on the size of an array. */
const MAX_TASKS = 1000;
/** Added to each problem's time limit in what a task asks of Slurm. */
const SPARE_SECONDS = 5;
/** For `bench` itself, and for what a prover takes before it notices its limit. */
const SPARE_MEGABYTES = 256;

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Each task is a `bench` of one shard, which resumes if Slurm runs it again. */
function jobScript(start: Results, flags: BenchFlags, folder: string, tasks: number): string {
  const { parallel = 1, jobs = 2 } = flags;
  const own = flags.prover === undefined ? start.rows.map((row) => flagsFor(row, flags).flags) : [flags];
  const most = (limits: readonly number[]) => limits.reduce((a, b) => Math.max(a, b), 0);
  const timeout = most(own.map((each) => each.timeout ?? DEFAULT_TIMEOUT));
  const memory = most(own.map((each) => each.memory ?? 0));
  const minutes = Math.ceil((Math.ceil(start.rows.length / tasks / parallel) * (timeout + SPARE_SECONDS)) / 60) + 1;
  const selection = wordsOf({ ...flags, parallel }, ["tier", "match", "parallel", "label", "certificate"]);
  const words = [...thisCommand(), "bench", resolve(flags.folder), ...start.settings, ...selection, "--resume"];
  const shard = `${quoted(join(folder, "shard-"))}"$SLURM_ARRAY_TASK_ID"`;
  return [
    "#!/bin/sh",
    "#SBATCH --job-name=proofspace",
    `#SBATCH --array=1-${tasks}`,
    `#SBATCH --cpus-per-task=${parallel * jobs}`,
    `#SBATCH --time=${minutes}`,
    ...(memory > 0 ? [`#SBATCH --mem=${Math.ceil(parallel * memory) + SPARE_MEGABYTES}M`] : []),
    "#SBATCH --output=/dev/null",
    `exec > ${shard}.log 2>&1`,
    `exec ${words.map(quoted).join(" ")} --shard="$SLURM_ARRAY_TASK_ID"/${tasks} --output=${shard}.json`,
    "",
  ].join("\n");
}

/** Waits for the array to end. An abort cancels it. */
async function submit(script: string, options: readonly string[], abort: AbortSignal): Promise<void> {
  const sbatch = spawn("sbatch", ["--parsable", "--wait", ...options, script], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  let job: string | undefined;
  const cancel = () => {
    if (job === undefined || !abort.aborted) return;
    spawnSync("scancel", [job], { stdio: "inherit" });
    sbatch.kill();
  };
  sbatch.stdout.once("data", (text) => {
    job = /^\d+/.exec(String(text))?.[0];
    process.stderr.write(`Waiting for Slurm job ${job}.\n`);
    cancel();
  });
  abort.addEventListener("abort", cancel);
  await once(sbatch, "close").catch((error: Error) => {
    throw new InputError(`cannot run sbatch: ${error.message}`);
  });
  if (job === undefined) throw new InputError("sbatch did not accept the job");
}

/** Runs the problems as a job array and merges what its tasks wrote. What a failed task left undone stays pending. */
export async function runOnSlurm(
  start: Results,
  flags: BenchFlags,
  path: string,
  abort: AbortSignal,
): Promise<Results> {
  if (flags.shard) throw new InputError("--slurm makes its own shards, so --shard cannot go with it");
  const [folder, size] = [resolve(path), start.rows.length];
  const tasks = Math.min(size, flags.tasks ?? Math.min(MAX_TASKS, Math.ceil(size / PROBLEMS_PER_TASK)));
  const shards = Array.from({ length: tasks }, (_, index) => join(folder, `shard-${index + 1}.json`));
  const collect = () =>
    shards.filter(existsSync).flatMap((shard) => {
      const results = readResults(shard);
      demandSameSettings(shard, results, start.settings);
      return results.rows;
    });
  makeFolder(folder);
  if (!flags.resume) for (const shard of shards) rmSync(shard, { force: true });
  if (mergeRows([...start.rows, ...collect()]).some(isPending)) {
    const script = join(folder, "job.sh");
    writeWhole(script, jobScript(start, flags, folder, tasks));
    await submit(script, flags.sbatch ?? [], abort);
  }
  return { ...start, rows: mergeRows([...start.rows, ...collect()]) };
}
