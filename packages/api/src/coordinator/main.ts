import { once } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { Host } from "@proofspace/pool";
import { endingOf } from "../ending.ts";
import { entryFile } from "../entries.ts";
import type { Ending, Job, News, PluginJob, ProveJob } from "../messages.ts";
import { bringsPlugins } from "../options.ts";
import { read } from "../read.ts";
import type { Guests } from "./pool.ts";
import { tuneV8 } from "./tuning.ts";

// The entry of the coordinating thread. It does one job, and the caller's thread then ends it with its pool.

const port = parentPort as MessagePort;

function tell(message: News | Ending): void {
  port.postMessage(message);
}

async function startHost(): Promise<Host> {
  return (await import("@proofspace/pool/node")).nodeHost(entryFile("worker"));
}

/** The caller's next message asks this thread to end, once it has seen the plug-ins' processes end. */
async function guestsOf(job: ProveJob | PluginJob, host: Host): Promise<Guests> {
  if (!bringsPlugins(job) && !("exportProblems" in job && job.exportProblems !== undefined))
    return { loaded: [], failures: [] };
  const { runners, guests } = (await import("./guests.ts")).startGuests(job, host, tell);
  port.once("message", () => Promise.all(runners.map((runner) => runner.close())).then(() => process.exit()));
  return guests;
}

async function carryOut(job: Job): Promise<void> {
  if (job.kind === "plugins") {
    const host = await startHost();
    return (await import("./plugins.ts")).runInspection(job, await guestsOf(job, host), host, tell);
  }
  if (job.kind === "draw") return tell({ kind: "drawn", svg: await (await import("../layout.ts")).draw(job.dot) });
  const reading = await read(job.source, job);
  const host = await startHost();
  if (job.kind === "prove" && job.view) {
    tell({ kind: "viewed", view: (await import("../explain/program.ts")).viewProgram(reading) });
  }
  if (job.kind === "prove")
    return (await import("./prove.ts")).runProof(job, reading, host, tell, await guestsOf(job, host));
  return (await import("./check.ts")).runCheck(job, reading, host, tell);
}

if (workerData.ownsProcess) tuneV8();

try {
  const [job] = await once(port, "message");
  // The thread must outlive a job whose every promise waits on another thread.
  port.ref();
  await carryOut(job);
  tell({ kind: "ended" });
} catch (error) {
  tell(endingOf(error));
}
