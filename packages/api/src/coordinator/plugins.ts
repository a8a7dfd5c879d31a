import { examine, type Host, loadPlugins, PluginError } from "@proofspace/pool";
import { InputError } from "../errors.ts";
import type { LoadJob, PluginJob, Tell } from "../messages.ts";
import type { PluginReport } from "../result.ts";
import { choosePlugins, type PluginChoice, reportOn, startPool } from "./pool.ts";

/** Runs the conformance kit, and gives each plug-in's outcome by its name. */
async function runKit(choice: PluginChoice, host: Host, tell: Tell): Promise<(plugin: string) => PluginReport["test"]> {
  const problems: string[] = [];
  const found: string[] = [];
  const faults: { plugin: string; text: string }[] = [];
  const faulted = (plugin: string, cause: string) => faults.push({ plugin, text: `on ${problems.at(-1)}, ${cause}` });
  const pool = startPool(choice, { host, jobs: 1, tell, warn() {}, blame: faulted });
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

async function load({ module }: LoadJob): Promise<readonly PluginReport[]> {
  const plugins = await loadPlugins([module]).catch((error) => {
    throw error instanceof PluginError ? new InputError(error.message) : error;
  });
  return plugins.map((plugin) => reportOn(plugin, false));
}

async function inspect(job: PluginJob, host: Host, tell: Tell): Promise<readonly PluginReport[]> {
  const choice = await choosePlugins(job);
  if (choice.hangs.length > 0) throw new InputError(choice.hangs.join("; "));
  if (!job.test) return choice.chosen;
  const outcomeOf = await runKit(choice, host, tell);
  return choice.chosen.map((plugin) => ({ ...plugin, test: outcomeOf(plugin.name) }));
}

export async function runInspection(job: PluginJob | LoadJob, host: Host, tell: Tell): Promise<void> {
  tell({ kind: "inspected", reports: await ("module" in job ? load(job) : inspect(job, host, tell)) });
}
