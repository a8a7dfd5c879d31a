// `--each-plugin` runs each problem once for each plug-in, which then supplies every rank and recurrent set, and once with none.
import type { BenchFlags } from "./flags.ts";
import { nameOf, type Problem } from "./problems.ts";
import { isDecided, type Results } from "./results.ts";

/** No plug-in can have this name. */
const NONE = "(none)";

export function forEachPlugin(problems: readonly Problem[], plugins: readonly string[]): Problem[] {
  return problems.flatMap((problem) => [NONE, ...plugins].map((plugin) => ({ ...problem, plugin })));
}

/** The flags under which this plug-in works alone. */
export function flagsAlone(plugin: string): Partial<BenchFlags> {
  const nobody = { use: [], plugin: [], "plugin-command": [], "built-ins": false };
  return { "only-plugins": true, ...(plugin === NONE ? nobody : { use: [plugin] }) };
}

/** Such results as one run for each plug-in, after the run with none. Other results stay whole. */
export function byPlugin(results: Results): Results[] {
  const plugins = [...new Set(results.rows.flatMap(({ plugin }) => plugin ?? []))].sort();
  const rowsOf = (name: string) => results.rows.flatMap(({ plugin, ...row }) => (plugin === name ? [row] : []));
  return plugins.length === 0 ? [results] : plugins.map((label) => ({ ...results, label, rows: rowsOf(label) }));
}

export const ALONE_COLUMNS = ["plug-in", "decided alone", "beyond none", "by no other"];

/** A row of `ALONE_COLUMNS` for each plug-in, if the results are of `--each-plugin`. */
export function scoresAlone(results: Results): string[][] {
  if (!results.rows.some(({ plugin }) => plugin !== undefined)) return [];
  const decided = new Map(
    byPlugin(results).map(({ label, rows }) => [label, new Set(rows.filter(isDecided).map(nameOf))]),
  );
  return [...decided].map(([plugin, own]) => {
    const beyond = [...own].filter((name) => !decided.get(NONE)?.has(name));
    const unique = beyond.filter((name) => [...decided.values()].every((other) => other === own || !other.has(name)));
    return [plugin, `${own.size}`, `${beyond.length}`, `${unique.length}`];
  });
}
