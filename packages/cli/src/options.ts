import { type ClaimOptions, type PluginOptions, type ProveOptions, unknownName } from "@proofspace/api";
import type { InferredOptionTypes, Options } from "yargs";

export const PARSING = { "camel-case-expansion": false, "dot-notation": false };

/** Of an option that is given twice, the last counts. */
function last<T>(value: T | T[]): T {
  return Array.isArray(value) ? (value.at(-1) as T) : value;
}

/** An option that takes one word, which `parse` reads. */
export function single<T>(describe: string, parse: (word: string) => T) {
  return {
    type: "string",
    requiresArg: true,
    describe,
    coerce: (value: string | string[]) => parse(last(value)),
  } as const;
}

/** An option that takes one of a few words, each of which is a `noun`. */
export function oneOf<const T extends string>(noun: string, choices: readonly T[], describe: string) {
  const parse = (word: string) => {
    const choice = choices.find((one) => one === word);
    if (choice === undefined) throw unknownName(noun, word, choices);
    return choice;
  };
  return { ...single(describe, parse), choices };
}

/** An option that may be repeated. */
export function several(describe: string, split: (word: string) => string[]) {
  return {
    type: "string",
    requiresArg: true,
    describe,
    coerce: (value: string | string[]) => [value].flat().flatMap(split),
  } as const;
}

/** A size such as `500` or `4G`, in megabytes. */
function megabytes(word: string): number {
  const [, size, unit] = /^([\d.]+)\s*(?:([MG])i?B?)?$/i.exec(word) ?? [];
  return Number(size) * (unit?.toUpperCase() === "G" ? 1024 : 1);
}

export const CLAIM_OPTIONS = {
  threads: single("N or `any`: overrides the file's thread count", (word) => (word === "any" ? word : Number(word))),
  property: single("Only the property of this name", String),
  integers: oneOf(
    "kind of integers",
    ["c", "mathematical"],
    "For C: whether unsigned and narrow types wrap (default: c)",
  ),
  "data-model": oneOf("data model", ["ILP32", "LP64"], "For C: reads it as `svcomp` does on that machine"),
  I: several("For C: a folder in which to look for headers; repeatable", (word) => [word]),
  D: several("For C: defines a macro, as NAME or NAME=VALUE; repeatable", (word) => [word]),
  cpp: single("For C: the preprocessor for the system's headers, or `none` (default: cc -E)", String),
  entry: single("For C: starts at this function, with any arguments (default: main)", String),
} as const satisfies Record<string, Options>;

export const LIMIT_OPTIONS = {
  timeout: single("Wall-clock limit in seconds (default: 60)", Number),
  memory: single("Limit on resident memory, such as 800M or 4G (default: 3/4 of the machine's)", megabytes),
} as const satisfies Record<string, Options>;

export const PLUGIN_OPTIONS = {
  plugin: several("Loads a plug-in, by path or package name; repeatable", (word) => [word]),
  "plugin-command": several("Starts a plug-in in any language by this shell command; repeatable", (word) => [word]),
  "plugin-timeout": single("Seconds for one call of such a plug-in (default: a sixth of --timeout)", Number),
  "only-plugins": { type: "boolean", describe: "Takes every rank and recurrent set from the chosen plug-ins" },
  use: several("Asks only these plug-ins, in this order: NAME,NAME,…", (word) => word.split(",")),
  "built-ins": { type: "boolean", describe: "--no-built-ins turns the built-in plug-ins off" },
} as const satisfies Record<string, Options>;

/** All that decides how a problem is solved. `prove` and `bench` share them. */
export const SEARCH_OPTIONS = {
  ...CLAIM_OPTIONS,
  ...LIMIT_OPTIONS,
  strategy: oneOf(
    "strategy",
    ["auto", "lassos"],
    "`lassos` turns off pruning and the counting of threads (default: auto)",
  ),
  jobs: single("Worker threads (default: the cores available)", Number),
  ...PLUGIN_OPTIONS,
  "export-problems": single("Writes each problem that the plug-ins are posed to this folder, as an .ari file", String),
} as const satisfies Record<string, Options>;

export const JSON_OPTION = {
  json: { type: "boolean", describe: "Prints one JSON document in place of the text" },
} as const;

export function claimOptions(flags: InferredOptionTypes<typeof CLAIM_OPTIONS>): ClaimOptions {
  const { threads, property, integers, cpp, entry } = flags;
  return { threads, property, integers, cpp, entry, machine: flags["data-model"], includes: flags.I, defines: flags.D };
}

export function pluginOptions(flags: InferredOptionTypes<typeof PLUGIN_OPTIONS>): PluginOptions {
  return {
    plugins: flags.plugin,
    pluginCommands: flags["plugin-command"],
    pluginTimeout: flags["plugin-timeout"],
    onlyPlugins: flags["only-plugins"],
    use: flags.use,
    builtIns: flags["built-ins"],
  };
}

export function searchOptions(flags: InferredOptionTypes<typeof SEARCH_OPTIONS>): ProveOptions {
  const { timeout, memory, strategy, jobs } = flags;
  return {
    ...claimOptions(flags),
    ...pluginOptions(flags),
    timeout,
    memory,
    strategy,
    jobs,
    exportProblems: flags["export-problems"],
  };
}

/** Parts `-Ifolder` and `-DNAME=1` from their values, as a compiler does. */
export function separated(words: readonly string[]): string[] {
  return words.flatMap((word) => (/^-[ID]./.test(word) ? [word.slice(0, 2), word.slice(2)] : word));
}

export const MORE_FILES = { type: "string", array: true, describe: "The other files of a C program" } as const;
