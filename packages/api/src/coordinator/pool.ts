import { Pool, type PoolOptions } from "@proofspace/pool";
import type { Guest } from "@proofspace/pool/plugin";
import { BUILT_IN_PLUGINS } from "@proofspace/ranking";
import { InputError } from "../errors.ts";
import type { Tell } from "../messages.ts";
import type { Limits, PluginOptions } from "../options.ts";
import { reasonForUnfitness } from "../reasons.ts";
import type { PluginReport } from "../result.ts";
import { unknownName } from "../unknown-name.ts";

export interface PluginChoice {
  readonly modules: readonly string[];
  readonly loaded: readonly PluginReport[];
  /** Those to ask, loaded or built in, in order. */
  readonly chosen: readonly PluginReport[];
  /** A complaint for each module that is left out because it did not finish loading. */
  readonly hangs: readonly string[];
}

export const NO_PLUGINS: PluginChoice = { modules: [], loaded: [], chosen: [], hangs: [] };

export function reportOn({ name, proves, effort = 0 }: Guest, builtIn: boolean): PluginReport {
  return { name, proves, effort, builtIn };
}

function namesOf(plugins: readonly PluginReport[]): string[] {
  return plugins.map(({ name }) => name);
}

export async function choosePlugins(options: PluginOptions & Pick<Limits, "timeout">): Promise<PluginChoice> {
  const { plugins = [], use, builtIns = true, timeout } = options;
  const tried = plugins.length > 0 ? await (await import("./modules.ts")).tryModules(plugins, timeout) : [];
  const modules = tried.filter((module) => "url" in module);
  const hangs = tried.flatMap((module) => ("hang" in module ? `the plug-in ${module.hang}` : []));
  const loaded = modules.flatMap((module) => module.plugins);
  const own = BUILT_IN_PLUGINS.map((plugin) => reportOn(plugin, true));

  const twice = namesOf([...own, ...loaded]).find((name, index, names) => names.indexOf(name) < index);
  if (twice !== undefined) throw new InputError(`two plug-ins are called \`${twice}\``);
  const available = builtIns ? [...loaded, ...own] : loaded;
  const named = (name: string) => {
    const plugin = available.find((one) => one.name === name);
    if (plugin) return plugin;
    throw hangs.length > 0 ? new InputError(hangs.join("; ")) : unknownName("plug-in", name, namesOf(available));
  };
  const chosen = use ? [...new Set(use)].map(named) : available;
  return { modules: modules.map(({ url }) => url), loaded, chosen, hangs };
}

/** What a pool needs beside its plug-ins. */
interface PoolTerms extends Pick<PoolOptions, "host" | "jobs" | "warn" | "blame"> {
  readonly tell: Tell;
}

export function startPool({ modules, loaded, chosen, hangs }: PluginChoice, { tell, ...terms }: PoolTerms): Pool {
  for (const hang of hangs) terms.warn(`${hang}, and was turned off`);
  return new Pool({
    ...terms,
    modules,
    guests: namesOf(loaded),
    plugins: namesOf(chosen),
    abandon: (cause) => tell({ kind: "ended", reason: reasonForUnfitness(cause) }),
  });
}
