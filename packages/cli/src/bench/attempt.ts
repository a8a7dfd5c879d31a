import { spawn } from "node:child_process";
import { setMaxListeners } from "node:events";
import { type Ending, judge } from "./judge.ts";
import type { Problem } from "./problems.ts";
import type { Row } from "./results.ts";

/** How a prover is started on a file. */
export interface Prover {
  readonly start: (problem: Problem) => { readonly command: readonly [string, ...string[]]; readonly timeout: number };
  /** The absolute path of the problems' folder. */
  readonly folder: string;
}

/** Seconds past the time limit at which a run is killed. */
const PATIENCE = 3;
const KEPT_CHARACTERS = 1 << 16;
const MAX_DELAY_MS = 2 ** 31 - 1;

/** Runs a command in a process group of its own, and leaves nothing of that group running. */
function run([program, ...words]: readonly [string, ...string[]], limit: number, abort: AbortSignal): Promise<Ending> {
  const start = performance.now();
  const child = spawn(program, words, { detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const text = { output: "", errors: "" };
  const keep = (stream: keyof typeof text) => (chunk: string) => {
    if (text[stream].length < KEPT_CHARACTERS) text[stream] += chunk;
  };
  child.stdout.setEncoding("utf8").on("data", keep("output"));
  child.stderr.setEncoding("utf8").on("data", keep("errors"));
  const killGroup = () => {
    try {
      if (child.pid !== undefined) process.kill(-child.pid, "SIGKILL");
    } catch {
      child.kill("SIGKILL");
    }
  };
  const stop = () => {
    killGroup();
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
  };
  const timer = setTimeout(stop, Math.min(limit * 1000, MAX_DELAY_MS));
  abort.addEventListener("abort", stop);
  child.on("exit", killGroup).on("error", ({ message }) => keep("errors")(message));
  return new Promise((resolve) => {
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      abort.removeEventListener("abort", stop);
      resolve({ ...text, code, signal, seconds: Math.round(performance.now() - start) / 1000 });
    });
  });
}

/** Runs the problems, `parallel` at a time. Those that an abort cuts short are not reported. */
export async function attemptAll(
  problems: readonly Problem[],
  prover: Prover,
  parallel: number,
  abort: AbortSignal,
  report: (row: Row) => void,
): Promise<void> {
  const waiting = problems.toReversed();
  const failure = new AbortController();
  const stopped = AbortSignal.any([abort, failure.signal]);
  setMaxListeners(0, stopped);
  const work = async () => {
    for (let problem = waiting.pop(); problem && !stopped.aborted; problem = waiting.pop()) {
      const { command, timeout } = prover.start(problem);
      const ending = await run(command, timeout + PATIENCE, stopped);
      if (!stopped.aborted) report(judge(problem, ending, { timeout, folder: prover.folder }));
    }
  };
  await Promise.all(Array.from({ length: Math.min(parallel, problems.length) }, work)).finally(() => failure.abort());
}
