import { type Errand, Pool, type PoolOptions, type Profile, type Response } from "@proofspace/pool";
import type { PluginRunner } from "@proofspace/pool/runner";
import { BUILT_IN_PLUGINS } from "@proofspace/ranking";
import { InputError } from "../errors.ts";
import type { Tell } from "../messages.ts";
import { type PluginOptions, usesBuiltIns } from "../options.ts";
import { reasonForUnfitness } from "../reasons.ts";
import type { PluginReport } from "../result.ts";
import { unknownName } from "../unknown-name.ts";

/** What the user has brought to a run. */
export interface Guests {
  readonly loaded: readonly { readonly profile: Profile; readonly runner: PluginRunner }[];
  /** A complaint for each module or command that is left out because it did not start. */
  readonly failures: readonly string[];
  /** Exports a problem. */
  readonly save?: (script: string) => void;
}

export const NO_GUESTS: Guests = { loaded: [], failures: [] };

function reportOn({ name, proves, effort = 0 }: Profile, builtIn: boolean): PluginReport {
  return { name, proves, effort, builtIn };
}

function namesOf(plugins: readonly PluginReport[]): string[] {
  return plugins.map(({ name }) => name);
}

/** The plug-ins to ask, loaded or built in, in order. */
export function choosePlugins(options: PluginOptions, guests: Guests): PluginReport[] {
  const loaded = guests.loaded.map(({ profile }) => reportOn(profile, false));
  const own = BUILT_IN_PLUGINS.map((plugin) => reportOn(plugin, true));
  const twice = namesOf([...own, ...loaded]).find((name, index, names) => names.indexOf(name) < index);
  if (twice !== undefined) throw new InputError(`two plug-ins are called \`${twice}\``);
  const available = usesBuiltIns(options) ? [...loaded, ...own] : loaded;
  const named = (name: string) => {
    const plugin = available.find((one) => one.name === name);
    if (plugin) return plugin;
    if (guests.failures.length > 0) throw new InputError(guests.failures.join("; "));
    throw unknownName("plug-in", name, namesOf(available));
  };
  return options.use ? [...new Set(options.use)].map(named) : available;
}

/** What a pool needs beside its plug-ins. */
interface PoolTerms extends Pick<PoolOptions, "host" | "jobs" | "warn" | "blame"> {
  readonly tell: Tell;
}

export function startPool(options: PluginOptions, guests: Guests, { tell, ...terms }: PoolTerms): Pool {
  const names = namesOf(choosePlugins(options, guests));
  const asked = guests.loaded.filter(({ profile }) => names.includes(profile.name));
  for (const failure of guests.failures) terms.warn(`${failure}, and was turned off`);
  const serve = async (errand: Errand, wanted: () => boolean): Promise<Response> => {
    if ("plugin" in errand)
      return asked.find(({ profile }) => profile.name === errand.plugin)?.runner.ask(errand, wanted) ?? {};
    try {
      guests.save?.(errand.script);
    } catch (error) {
      terms.warn((error as Error).message);
    }
    return {};
  };
  return new Pool({
    ...terms,
    lineup: {
      names,
      guests: asked.map(({ profile }) => profile),
      exclusive: options.onlyPlugins ?? false,
      exported: guests.save !== undefined,
    },
    serve,
    abandon: (cause) => tell({ kind: "ended", reason: reasonForUnfitness(cause) }),
  });
}
