import { quoted, suggestion } from "@proofspace/frontend/suggest";
import { InputError } from "./errors.ts";
import type { Progress, Source, Threads } from "./result.ts";

/** How a C program is put together, as on a compiler's command line. */
export interface COptions {
  /** SV-COMP's reading on this data model: inputs fit their types, and every conversion wraps. */
  readonly machine?: "ILP32" | "LP64";
  /** The program's other files. */
  readonly link?: readonly Source[];
  /** Folders in which headers are looked for. */
  readonly includes?: readonly string[];
  /** Macros, each `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** The preprocessor for what the built-in one does not know: a command, or `none`. By default `cc -E`, if there is one. */
  readonly cpp?: string;
  /** The function at which a run starts, with any arguments. By default `main`. */
  readonly entry?: string;
}

/** Which claim about a program is meant. */
export interface ClaimOptions extends COptions {
  /** Overrides the file's thread count. */
  readonly threads?: Threads;
  /** Only this property. */
  readonly property?: string;
  /** For C: with `c`, the default, unsigned and narrow types wrap. With `mathematical` nothing does. */
  readonly integers?: "c" | "mathematical";
}

/** Each limit ends the run with MAYBE. */
export interface Limits {
  /** Wall-clock seconds. 60 by default. */
  readonly timeout?: number;
  /** Megabytes of resident memory of the whole process. By default, three quarters of what it can have. */
  readonly memory?: number;
  readonly signal?: AbortSignal;
}

export interface PluginOptions {
  /** Modules to load, by path or package name. Their plug-ins are asked before the built-ins. */
  readonly plugins?: readonly string[];
  /** Shell commands that each start a plug-in, which speaks JSON lines. They are asked after the modules. */
  readonly pluginCommands?: readonly string[];
  /** The seconds that one call of a user's plug-in may take. By default a sixth of `timeout`, and at least 3. */
  readonly pluginTimeout?: number;
  /** Asks only the plug-ins of these names, in this order. */
  readonly use?: readonly string[];
  /** `false` turns the built-in plug-ins off. */
  readonly builtIns?: boolean;
  /** `true` takes every rank and every recurrent set from the plug-ins: those of `use`, else the user's, else the built-ins. */
  readonly onlyPlugins?: boolean;
}

export function bringsPlugins({ plugins = [], pluginCommands = [] }: PluginOptions): boolean {
  return plugins.length + pluginCommands.length > 0;
}

export function usesBuiltIns(options: PluginOptions): boolean {
  return options.builtIns ?? !(options.onlyPlugins && !options.use && bringsPlugins(options));
}

export interface ProveOptions extends ClaimOptions, Limits, PluginOptions {
  /** With `lassos`, a YES comes from Algorithm 1 or the Büchi rule, never from pruning. */
  readonly strategy?: "auto" | "lassos";
  /** Worker threads. By default, the cores available. */
  readonly jobs?: number;
  /** `true` asks for `Result.certificate`. */
  readonly certificate?: boolean;
  /** A folder to write each problem to that the plug-ins are posed, as an `.ari` file. */
  readonly exportProblems?: string;
  readonly onProgress?: (progress: Progress) => void;
}

export interface CheckOptions extends ClaimOptions, Limits {
  /** A folder to write each obligation to, as an SMT-LIB script whose right answer is `unsat`. */
  readonly smtlib?: string;
}

export const DEFAULT_TIMEOUT = 60;
export const MEGABYTE = 2 ** 20;
const MAX_THREADS = 10_000;
const MAX_JOBS = 1024;

type Test = (value: unknown) => boolean;

const positive: Test = (value) => typeof value === "number" && value > 0;
const upTo =
  (most: number): Test =>
  (value) =>
    Number.isInteger(value) && positive(value) && Number(value) <= most;
const text: Test = (value) => typeof value === "string";
const texts: Test = (value) => Array.isArray(value) && value.every(text);
const macro: Test = (value) => typeof value === "string" && /^[A-Za-z_]\w*(?:\([\w, .]*\))?(?:=.*)?$/.test(value);

const RULES: readonly (readonly [keyof (ProveOptions & CheckOptions), Test, string])[] = [
  [
    "threads",
    (value) => value === "any" || upTo(MAX_THREADS)(value),
    `"any" or a whole number from 1 to ${MAX_THREADS}`,
  ],
  ["property", text, "a name"],
  ["integers", (value) => value === "c" || value === "mathematical", '"c" or "mathematical"'],
  ["machine", (value) => value === "ILP32" || value === "LP64", '"ILP32" or "LP64"'],
  ["link", Array.isArray, "a list of sources"],
  ["includes", texts, "a list of folders"],
  ["defines", (value) => Array.isArray(value) && value.every(macro), "a list of macros, each NAME or NAME=VALUE"],
  ["cpp", (value) => typeof value === "string" && /\w/.test(value), 'a command, or "none"'],
  ["entry", text, "a function's name"],
  ["timeout", positive, "a number of seconds above 0"],
  ["memory", positive, "a number of megabytes above 0"],
  ["strategy", (value) => value === "auto" || value === "lassos", '"auto" or "lassos"'],
  ["jobs", upTo(MAX_JOBS), `a whole number from 1 to ${MAX_JOBS}`],
  ["plugins", texts, "a list of paths or package names"],
  ["pluginCommands", texts, "a list of shell commands"],
  ["pluginTimeout", positive, "a number of seconds above 0"],
  ["onlyPlugins", (value) => typeof value === "boolean", "true or false"],
  ["exportProblems", text, "a folder's path"],
  ["use", texts, "a list of names"],
  ["smtlib", text, "a folder's path"],
];

/** Released callers may give these any value, which counts for its truth. */
const UNTESTED = ["builtIns", "certificate", "signal", "onProgress"];

/** The options that this release knows, and a warning for each other. A caller may be older or newer, so none is an error. */
export function knownOptions<T extends object>(options: T): { known: T; warnings: string[] } {
  const names: string[] = [...RULES.map(([name]) => name), ...UNTESTED];
  const values = options as Readonly<Record<string, unknown>>;
  const strangers = Object.keys(options).filter((name) => !names.includes(name) && values[name] !== undefined);
  return {
    known: Object.fromEntries(names.flatMap((name) => (name in options ? [[name, values[name]]] : []))) as T,
    warnings: strangers.map(
      (name) => `the option ${quoted(name)} is unknown, and was ignored${suggestion(name, names)}`,
    ),
  };
}

/** Callers in plain JavaScript have no compiler to tell them. */
export function validate(options: ProveOptions & CheckOptions): void {
  for (const [name, test, expected] of RULES) {
    if (options[name] !== undefined && !test(options[name])) throw new InputError(`${name} must be ${expected}`);
  }
}
