import { once } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { Host } from "@proofspace/pool";
import { endingOf } from "../ending.ts";
import { entryFile } from "../entries.ts";
import type { Job, PluginJob, ProveJob, Tell } from "../messages.ts";
import { bringsPlugins } from "../options.ts";
import { read } from "../read.ts";
import type { Guests } from "./pool.ts";
import { tuneV8 } from "./tuning.ts";

// The entry of the coordinating thread. It does one job after another, until the caller's thread ends it with its pool.

const port = parentPort as MessagePort;

let sharedHost: Promise<Host> | undefined;

function startHost(): Promise<Host> {
  sharedHost ??= import("@proofspace/pool/node").then(({ nodeHost }) => nodeHost(entryFile("worker")));
  return sharedHost;
}

/** The caller's next message asks this thread to end, once it has seen the plug-ins' processes end. */
async function guestsOf(job: ProveJob | PluginJob, host: Host, tell: Tell): Promise<Guests> {
  if (!bringsPlugins(job) && !("exportProblems" in job && job.exportProblems !== undefined))
    return { loaded: [], failures: [] };
  const { runners, guests } = (await import("./guests.ts")).startGuests(job, host, tell);
  port.once("message", () => Promise.all(runners.map((runner) => runner.close())).then(() => process.exit()));
  return guests;
}

async function carryOut(job: Job, tell: Tell): Promise<void> {
  if (job.kind === "plugins") {
    const host = await startHost();
    return (await import("./plugins.ts")).runInspection(job, await guestsOf(job, host, tell), host, tell);
  }
  if (job.kind === "draw") return tell({ kind: "drawn", svg: await (await import("../layout.ts")).draw(job.dot) });
  const reading = await read(job.source, job);
  const host = await startHost();
  if (job.kind === "prove" && job.view) {
    tell({ kind: "viewed", view: (await import("../explain/program.ts")).viewProgram(reading) });
  }
  if (job.kind === "prove")
    return (await import("./prove.ts")).runProof(job, reading, host, tell, await guestsOf(job, host, tell));
  return (await import("./check.ts")).runCheck(job, reading, host, tell);
}

if (workerData.ownsProcess) tuneV8();

for (;;) {
  const [job] = await once(port, "message");
  // The thread must outlive a job whose every promise waits on another thread.
  port.ref();
  // Only a thread with plug-ins is asked to end, and `guestsOf` answers that.
  if (job === "end") break;
  let isCurrent = true;
  // What an engine says as it winds down must not be taken for news of the next job.
  const tell: Tell = (message) => isCurrent && port.postMessage(message);
  tell(await carryOut(job, tell).then(() => ({ kind: "ended" }) as const, endingOf));
  isCurrent = false;
}
