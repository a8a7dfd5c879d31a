import { examine, type Host } from "@proofspace/pool";
import { InputError } from "../errors.ts";
import type { PluginJob, Tell } from "../messages.ts";
import type { PluginReport } from "../result.ts";
import { choosePlugins, type Guests, startPool } from "./pool.ts";

/** Runs the conformance kit, and gives each plug-in's outcome by its name. */
async function runKit(
  job: PluginJob,
  guests: Guests,
  host: Host,
  tell: Tell,
): Promise<(plugin: string) => PluginReport["test"]> {
  const problems: string[] = [];
  const found: string[] = [];
  const faults: { plugin: string; text: string }[] = [];
  const faulted = (plugin: string, cause: string) => {
    faults.push({ plugin, text: `on ${problems.at(-1)}, ${cause}` });
    // One hang is enough to fail, and each takes long.
    if (cause.startsWith("it hung")) void guests.loaded.find(({ profile }) => profile.name === plugin)?.runner.close();
  };
  const pool = startPool(job, guests, { host, jobs: 1, tell, warn() {}, blame: faulted });
  await examine({
    run: (task, problem) => pool.run(task, problem),
    begin: (problem) => problems.push(problem),
    found: (plugin) => found.push(plugin),
    faulted,
  });
  return (name) => ({
    problems: problems.length,
    findings: found.filter((plugin) => plugin === name).length,
    faults: [...new Set(faults.filter(({ plugin }) => plugin === name).map(({ text }) => text))],
  });
}

export async function runInspection(job: PluginJob, guests: Guests, host: Host, tell: Tell): Promise<void> {
  const chosen = choosePlugins(job, guests);
  if (guests.failures.length > 0) throw new InputError(guests.failures.join("; "));
  const outcomeOf = job.test && (await runKit(job, guests, host, tell));
  tell({
    kind: "inspected",
    reports: outcomeOf ? chosen.map((plugin) => ({ ...plugin, test: outcomeOf(plugin.name) })) : chosen,
  });
}
