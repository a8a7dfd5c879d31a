import { totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { entryFile } from "./entries.ts";
import { InputError } from "./errors.ts";
import type { Ending, Job, News } from "./messages.ts";
import { nodeFault } from "./node-version.ts";
import { DEFAULT_TIMEOUT, type Limits, MEGABYTE } from "./options.ts";
import { INTERRUPTED, outOfMemory, outOfTime, reasonForDeath } from "./reasons.ts";
import type { Reason } from "./result.ts";

const WATCH_MS = 25;
/** A thread ends at once, unless a plug-in holds it in a system call. The answer does not wait for that. */
const SHUTDOWN_MS = 400;
const REAPING_MS = 200;

function watch(limits: Limits, since: number, stop: (reason: Reason) => void): () => void {
  const { timeout = DEFAULT_TIMEOUT, memory = defaultMemory(), signal } = limits;
  const timer = setInterval(() => {
    if (performance.now() - since >= timeout * 1000) stop(outOfTime(timeout));
    else if (process.memoryUsage.rss() > memory * MEGABYTE) stop(outOfMemory(memory));
  }, WATCH_MS);
  const interrupt = () => stop(INTERRUPTED);
  if (signal?.aborted) interrupt();
  signal?.addEventListener("abort", interrupt);
  return () => {
    clearInterval(timer);
    signal?.removeEventListener("abort", interrupt);
  };
}

function atMost(milliseconds: number, promise: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    void promise.then(() => resolve(clearTimeout(timer)));
  });
}

/** Ending a thread ends the threads that it started, so this ends the pool too. Only the thread can reap its processes. */
async function shutDown(thread: Worker, job: Job): Promise<void> {
  if ("pluginCommands" in job && job.pluginCommands?.length) {
    thread.postMessage("end");
    await atMost(REAPING_MS, new Promise((resolve) => thread.once("exit", resolve)));
  }
  await atMost(SHUTDOWN_MS, thread.terminate());
}

/** A coordinating thread that waits for its job, and the time from which the job's limit counts. */
export interface Launch {
  readonly thread: Worker;
  /** On the clock of `performance.now()`. */
  readonly since: number;
  /** If given, it gets the thread after a job that has ended by itself, and the thread is not ended. */
  readonly keep?: (thread: Worker) => void;
}

/**
 * A caller may launch before it knows the job, for a thread takes a while to start. One that `ownsProcess` lets the
 * thread tune V8, and has the time limit count from the start of the process.
 */
export function launch({ ownsProcess = false } = {}): Launch {
  const fault = nodeFault();
  if (fault !== undefined) throw new InputError(fault);
  const since = ownsProcess ? 0 : performance.now();
  const thread = new Worker(entryFile("coordinator"), {
    workerData: { ownsProcess },
    stdout: true,
    stderr: true,
    // The caller's flags, such as `--input-type` or a loader, are not meant for the bundle.
    execArgv: [],
    resourceLimits: { stackSizeMb: 16 },
  });
  return { thread, since };
}

/** Has a coordinating thread do the job, within the limits. Gives the reason if the job was cut short. */
export async function supervise(
  job: Job,
  limits: Limits,
  hear: (news: News) => void,
  { thread, since, keep }: Launch = launch(),
): Promise<Reason | undefined> {
  let unwatch = () => {};
  let exited = (_code: number) => {};
  let listening = true;
  let isIdle = false;
  try {
    return await new Promise<Reason | undefined>((resolve, reject) => {
      unwatch = watch(limits, since, resolve);
      const receive = (message: News | Ending) => {
        try {
          if (listening) isIdle = message.kind === "ended" && !message.reason;
          if (message.kind === "ended") resolve(message.reason);
          else if (message.kind === "refused") reject(new InputError(message.problem, message.place));
          else if (listening) hear(message);
        } catch (error) {
          reject(error);
        }
      };
      thread.on("message", receive);
      for (const stream of [thread.stdout, thread.stderr]) {
        stream.on("data", (chunk) => receive({ kind: "output", text: String(chunk) }));
      }
      thread.on("error", (error: NodeJS.ErrnoException) => {
        const reason = reasonForDeath(error);
        if (reason) resolve(reason);
        else reject(error);
      });
      exited = (code) => reject(new Error(`the coordinating thread ended with code ${code}`));
      thread.on("exit", exited);
      thread.postMessage(job);
    });
  } finally {
    listening = false;
    unwatch();
    if (keep && isIdle) {
      for (const stream of [thread.stdout, thread.stderr]) stream.removeAllListeners("data");
      keep(thread.removeAllListeners("message").removeAllListeners("error").off("exit", exited));
    } else await shutDown(thread, job);
  }
}

export function defaultMemory(): number {
  return Math.floor((0.75 * Math.min(totalmem(), process.constrainedMemory() || totalmem())) / MEGABYTE);
}
