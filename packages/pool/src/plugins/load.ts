import type { Guest } from "./tools.ts";

/** A module cannot be loaded, or what it exports is no plug-in. */
export class PluginError extends Error {
  constructor(
    cause: string,
    readonly module: string,
  ) {
    super(cause);
  }
}

/** Why a value is no plug-in, or undefined if it is one. */
function shapeFault(value: unknown): string | undefined {
  if (typeof value !== "object" || value === null) return "it must be an object with `name`, `proves` and `find`";
  const { name, proves, effort, find } = value as Record<string, unknown>;
  if (typeof name !== "string" || !/^[\w.-]{1,60}$/.test(name))
    return "`name` must be letters, digits, `.`, `_` and `-`";
  if (proves !== "termination" && proves !== "nontermination")
    return '`proves` must be "termination" or "nontermination"';
  if (![undefined, 0, 1, 2, 3].includes(effort as number)) return "`effort` must be 0, 1, 2 or 3";
  return typeof find === "function" ? undefined : "`find` must be a function";
}

async function pluginsIn(module: string): Promise<Guest[]> {
  const { default: exported } = await import(module).catch((error: unknown) => {
    throw new PluginError(`loading it threw ${String(error)}`, module);
  });
  // TypeScript that is compiled to CommonJS keeps its default export one level down.
  const plugins: unknown[] = [exported?.__esModule ? exported.default : exported].flat();
  for (const plugin of plugins) {
    const fault = shapeFault(plugin);
    if (fault) throw new PluginError(`its default export is no plug-in: ${fault}`, module);
  }
  return plugins as Guest[];
}

/** The plug-ins of the modules at these URLs. Each has one, or a list of them, as its default export. */
export async function loadPlugins(modules: readonly string[]): Promise<Guest[]> {
  const plugins: Guest[] = [];
  for (const module of modules) plugins.push(...(await pluginsIn(module)));
  return plugins;
}
