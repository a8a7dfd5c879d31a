import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { resolve as resolvePackage } from "import-meta-resolve";
import { InputError } from "../errors.ts";
import type { News } from "../messages.ts";
import type { PluginReport } from "../result.ts";
import { supervise } from "../supervise.ts";

const MAX_LOAD_SECONDS = 10;

/** A user's module: its plug-ins, or the complaint that it did not finish loading. */
export type Module = { readonly url: string; readonly plugins: readonly PluginReport[] } | { readonly hang: string };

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

/** Loads a module on a thread of its own, so that nothing it does can hold up or end this one. */
async function tryOut(path: string, timeout: number): Promise<Module> {
  const url = pathToFileURL(path).href;
  let plugins: readonly PluginReport[] | undefined;
  const hear = (news: News) => {
    if (news.kind === "inspected") plugins = news.reports;
  };
  // The run's own limit on memory covers this thread too.
  const limits = { timeout, memory: Number.POSITIVE_INFINITY };
  await supervise({ kind: "plugins", module: url }, limits, hear).catch((error: unknown) => {
    const cause = error instanceof InputError ? error.problem : `loading it ended its thread (${String(error)})`;
    throw new InputError(`${path}: ${cause}`);
  });
  return plugins ? { url, plugins } : { hang: `${path} did not finish loading in ${timeout} s` };
}

/** What each module holds. Loading may take half of a run's `timeout`, which leaves the search the rest. */
export function tryModules(specifiers: readonly string[], timeout = Number.POSITIVE_INFINITY): Promise<Module[]> {
  const paths = [...new Set(specifiers.map(locate))];
  return Promise.all(paths.map((path) => tryOut(path, Math.min(MAX_LOAD_SECONDS, timeout / 2))));
}
