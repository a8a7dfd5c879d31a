import { existsSync, realpathSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, resolve } from "node:path";
import { DEFAULT_TIMEOUT, defaultMemory, InputError, validate } from "@proofspace/api";
import yargs from "yargs";
import { makeFolder } from "../files.ts";
import { PARSING, SEARCH_OPTIONS, searchOptions, separated } from "../options.ts";
import { flagsAlone } from "./alone.ts";
import type { Prover } from "./attempt.ts";
import { type BenchFlags, settingsOf } from "./flags.ts";
import type { Problem } from "./problems.ts";

/** The command that is running now. */
export function thisCommand(): [string, string] {
  return [process.execPath, realpathSync(process.argv[1] ?? "")];
}

export function parallelism({ parallel, jobs = 2 }: BenchFlags): number {
  return parallel ?? Math.max(1, Math.floor(availableParallelism() / jobs));
}

function certificateWords(folder: string | undefined, problem: Problem): string[] {
  if (folder === undefined) return [];
  const variant = [problem.variant ?? [], problem.plugin ?? []]
    .flat()
    .map((part) => `.${encodeURIComponent(part)}`)
    .join("");
  const path = resolve(join(folder, `${problem.file.replaceAll("../", "")}${variant}.json`));
  makeFolder(dirname(path));
  return [`--certificate=${path}`];
}

/** The options whose values may be paths. */
const PATH_OPTIONS = ["I", "plugin"];

/** The run's flags, overridden or extended by the problem's own, and the further files of its program. */
export function flagsFor(problem: Problem, run: BenchFlags): { flags: BenchFlags; files: string[] } {
  if (!problem.flags) return { flags: run, files: [] };
  const beside = (path: string) => resolve(run.folder, problem.base ?? "", path);
  try {
    const parser = yargs(separated(problem.flags))
      .options(SEARCH_OPTIONS)
      .parserConfiguration(PARSING)
      .detectLocale(false);
    const own = parser.help(false).version(false).strictOptions().fail(false).parseSync();
    const shared = new Map<string, unknown>(Object.entries(run));
    const given = Object.entries(own).map(([name, value]) => {
      if (!Array.isArray(value)) return [name, value];
      const isPath = (word: string) => PATH_OPTIONS.includes(name) && existsSync(beside(word));
      return [name, [shared.get(name) ?? [], value.map((word) => (isPath(word) ? beside(word) : word))].flat()];
    });
    const flags: BenchFlags = { ...run, ...Object.fromEntries(given) };
    validate(searchOptions(flags));
    return { flags, files: own._.map((file) => beside(String(file))) };
  } catch (error) {
    throw new InputError(`the flags of ${problem.file}: ${(error as Error).message}`);
  }
}

/** Unless the flags say otherwise, the problems that run at once share the cores and the memory evenly. */
export function proverFor(run: BenchFlags): Prover {
  const folder = resolve(run.folder);
  const share = (whole: number) => Math.max(1, Math.floor(whole / parallelism(run)));
  return {
    folder,
    start(problem) {
      const path = resolve(folder, problem.file);
      if (run.prover !== undefined) {
        return { command: ["sh", "-c", `${run.prover} "$1"`, "sh", path], timeout: run.timeout ?? DEFAULT_TIMEOUT };
      }
      const { flags, files } = flagsFor(problem, run);
      const { jobs = share(availableParallelism()), memory = share(defaultMemory()) } = flags;
      const alone = problem.plugin === undefined ? {} : flagsAlone(problem.plugin);
      const own = { ...flags, ...alone, jobs, memory, "each-plugin": undefined };
      const words = [...settingsOf(own), ...certificateWords(run.certificate, problem)];
      return {
        command: [...thisCommand(), "prove", path, ...files, ...words],
        timeout: flags.timeout ?? DEFAULT_TIMEOUT,
      };
    },
  };
}
