import { InputError } from "./errors.ts";
import { type PluginOptions, validate } from "./options.ts";
import type { PluginReport } from "./result.ts";
import { supervise } from "./supervise.ts";

const KIT_TIMEOUT = 600;
/** No fewer than the kit makes of one plug-in. */
const KIT_CALLS = 50;

async function inspect(options: PluginOptions, test: boolean): Promise<readonly PluginReport[]> {
  const { plugins, pluginCommands, pluginTimeout, use, builtIns, onlyPlugins } = options;
  const chosen = { plugins, pluginCommands, pluginTimeout, use, builtIns, onlyPlugins };
  validate(chosen);
  let reports: readonly PluginReport[] | undefined;
  const job = { ...chosen, kind: "plugins", test } as const;
  const reason = await supervise(job, { timeout: KIT_TIMEOUT + KIT_CALLS * (pluginTimeout ?? 0) }, (news) => {
    if (news.kind === "inspected") reports = news.reports;
  });
  if (reports) return reports;
  throw new InputError(`the plug-ins could not be examined: ${reason?.text}`);
}

/** The plug-ins that a run with these options would ask, in order. */
export function listPlugins(options: PluginOptions = {}): Promise<readonly PluginReport[]> {
  return inspect(options, false);
}

/** The conformance kit. Each plug-in that the options choose must give true, well-formed, repeatable findings in time. */
export function testPlugins(options: PluginOptions = {}): Promise<readonly PluginReport[]> {
  return inspect(options, true);
}
