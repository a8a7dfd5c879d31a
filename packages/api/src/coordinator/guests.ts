import { createHash } from "node:crypto";
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Host, PluginError } from "@proofspace/pool";
import { CommandSession } from "@proofspace/pool/node/command";
import { ModuleSession } from "@proofspace/pool/node/module";
import { PluginRunner, type PluginSource, type RunnerTerms } from "@proofspace/pool/runner";
import { resolve as resolvePackage } from "import-meta-resolve";
import { entryFile } from "../entries.ts";
import { fileError, InputError } from "../errors.ts";
import type { PluginJob, ProveJob, Tell } from "../messages.ts";
import { DEFAULT_TIMEOUT, usesBuiltIns } from "../options.ts";
import { nameOf } from "../source-name.ts";
import type { Guests } from "./pool.ts";

const MAX_LOAD_SECONDS = 10;
/** Unless the user sets a call's time, it is this share of the run's. */
const CALL_SHARE = 1 / 6;
const WORK_PER_SECOND = 1e6;

/** The path of a file, or of a package that is installed for the working folder or beside proofspace. */
function locate(specifier: string): string {
  const parents = [pathToFileURL(join(process.cwd(), "/")).href, import.meta.url];
  const attempts = [
    () => resolve(specifier),
    ...parents.map((parent) => () => fileURLToPath(resolvePackage(specifier, parent))),
  ];
  for (const attempt of attempts) {
    try {
      const path = attempt();
      if (statSync(path).isFile()) return path;
    } catch {
      // It may still be found in the next way.
    }
  }
  throw new InputError(`cannot find the plug-in ${specifier}, as a file or as an installed package`);
}

function termsOf(job: ProveJob | PluginJob): RunnerTerms {
  const timeout = (job.kind === "prove" && job.timeout) || DEFAULT_TIMEOUT;
  const { pluginTimeout: own } = job;
  return {
    // Loading may take half of the run, which leaves the search the rest.
    loading: own === undefined ? Math.min(MAX_LOAD_SECONDS, timeout / 2) : Math.max(MAX_LOAD_SECONDS, own),
    allowance: (budget) =>
      own === undefined
        ? // Even in a short run there is time to spend the budget, on a slow or busy machine.
          { seconds: Math.max(timeout * CALL_SHARE, 3 + (4 * budget) / WORK_PER_SECOND), budget }
        : { seconds: own, budget: Math.max(budget, own * WORK_PER_SECOND) },
    repeats: job.kind === "plugins",
    shares: job.kind === "prove" && usesBuiltIns(job),
  };
}

/** Writes each problem under a name that its text decides, so runs may share a folder and none is written twice. */
function exporter(folder: string, file: string): Guests["save"] {
  const writing = (path: string, write: () => void) => {
    try {
      write();
    } catch (error) {
      throw fileError("write", path, error);
    }
  };
  writing(folder, () => mkdirSync(folder, { recursive: true }));
  return (script) => {
    const path = join(
      folder,
      `${parse(file).name}-${createHash("sha256").update(script).digest("hex").slice(0, 10)}.ari`,
    );
    writing(path, () => writeFileSync(path, script));
  };
}

/** Starts the user's modules and commands. One that cannot be found or is no plug-in is the user's to mend. */
export function startGuests(job: ProveJob | PluginJob, host: Host, tell: Tell) {
  const { plugins = [], pluginCommands = [] } = job;
  const save =
    job.kind === "prove" && job.exportProblems !== undefined
      ? exporter(job.exportProblems, nameOf(job.source))
      : undefined;
  const print = (text: string) => tell({ kind: "output", text });
  const sources: PluginSource[] = [
    ...[...new Set(plugins.map(locate))].map((path) => ({
      label: path,
      start: () => new ModuleSession(entryFile("guest"), pathToFileURL(path).href, host.compileZ3),
    })),
    ...[...new Set(pluginCommands)].map((command) => ({
      label: `\`${command}\``,
      start: () => new CommandSession(command, print),
    })),
  ];
  const runners = sources.map((source) => new PluginRunner(source, termsOf(job)));
  const failures: string[] = [];
  const opened = runners.map(async (runner) => {
    const profiles = await runner.open().catch((error: Error) => {
      if (error instanceof PluginError) throw new InputError(`${runner.source.label}: ${error.message}`);
      failures.push(`the plug-in ${runner.source.label} ${error.message.replace(/^(?=it|in )/, "failed to start: ")}`);
      return [];
    });
    return profiles.map((profile) => ({ profile, runner }));
  });
  return { runners, guests: Promise.all(opened).then((all): Guests => ({ loaded: all.flat(), failures, save })) };
}
