import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { loadPlugins, PluginError, Pool, type PoolOptions } from "@proofspace/core";
import type { Guest } from "@proofspace/core/plugin";
import { BUILT_IN_PLUGINS } from "@proofspace/ranking";
import { entryFile } from "../entries.ts";
import { InputError } from "../errors.ts";
import type { Tell } from "../messages.ts";
import type { PluginOptions } from "../options.ts";
import { reasonForUnfitness } from "../reasons.ts";
import { unknownName } from "../unknown-name.ts";

export interface PluginChoice {
  readonly modules: readonly string[];
  readonly loaded: readonly Guest[];
  /** Those to ask, loaded or built in, in order. */
  readonly chosen: readonly Guest[];
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** The URL of a file, or of a package that is installed for the working folder or beside proofspace. */
async function resolveModule(specifier: string): Promise<string> {
  const { resolve: resolvePackage } = await import("import-meta-resolve");
  const parents = [pathToFileURL(join(process.cwd(), "/")).href, import.meta.url];
  const attempts = [
    () => resolve(specifier),
    ...parents.map((parent) => () => fileURLToPath(resolvePackage(specifier, parent))),
  ];
  for (const attempt of attempts) {
    try {
      const path = attempt();
      if (isFile(path)) return pathToFileURL(path).href;
    } catch {
      // It may still be found in the next way.
    }
  }
  throw new InputError(`cannot find the plug-in ${specifier}, as a file or as an installed package`);
}

export async function choosePlugins({ plugins = [], use, builtIns }: PluginOptions): Promise<PluginChoice> {
  const modules = [...new Set(await Promise.all(plugins.map(resolveModule)))];
  const loaded = await loadPlugins(modules).catch((error) => {
    throw error instanceof PluginError ? new InputError(`${fileURLToPath(error.module)}: ${error.message}`) : error;
  });
  const taken = [...BUILT_IN_PLUGINS, ...loaded].map(({ name }) => name);
  const twice = taken.find((name, index) => taken.indexOf(name) < index);
  if (twice !== undefined) throw new InputError(`two plug-ins are called \`${twice}\``);
  const available = [...loaded, ...(builtIns === false ? [] : BUILT_IN_PLUGINS)];
  const named = (name: string) => {
    const plugin = available.find((one) => one.name === name);
    if (plugin) return plugin;
    throw unknownName("plug-in", name, namesOf(available));
  };
  return { modules, loaded, chosen: use ? [...new Set(use)].map(named) : available };
}

function namesOf(plugins: readonly Guest[]): string[] {
  return plugins.map(({ name }) => name);
}

/** What else than its plug-ins a pool needs. */
export interface PoolTerms extends Pick<PoolOptions, "z3" | "jobs" | "warn" | "blame"> {
  readonly tell: Tell;
}

export function startPool({ modules, loaded, chosen }: PluginChoice, { tell, ...terms }: PoolTerms): Pool {
  return new Pool({
    ...terms,
    modules,
    guests: namesOf(loaded),
    plugins: namesOf(chosen),
    workerFile: entryFile("worker"),
    abandon: (cause) => tell({ kind: "ended", reason: reasonForUnfitness(cause) }),
  });
}
