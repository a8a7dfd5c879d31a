import { realpathSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, resolve } from "node:path";
import { DEFAULT_TIMEOUT, defaultMemory } from "@proofspace/api";
import { makeFolder } from "../files.ts";
import type { Prover } from "./attempt.ts";
import { type BenchFlags, settingsOf } from "./flags.ts";

/** The command that is running now. */
export function thisCommand(): [string, string] {
  return [process.execPath, realpathSync(process.argv[1] ?? "")];
}

export function parallelism({ parallel, jobs = 2 }: BenchFlags): number {
  return parallel ?? Math.max(1, Math.floor(availableParallelism() / jobs));
}

function certificateWords(folder: string | undefined, file: string): string[] {
  if (folder === undefined) return [];
  const path = resolve(join(folder, `${file.replaceAll("../", "")}.json`));
  makeFolder(dirname(path));
  return [`--certificate=${path}`];
}

/** Unless the flags say otherwise, the problems that run at once share the cores and the memory evenly. */
export function proverFor(flags: BenchFlags): Prover {
  const { prover, timeout = DEFAULT_TIMEOUT } = flags;
  const folder = resolve(flags.folder);
  if (prover !== undefined) {
    return { timeout, folder, command: ({ file }) => ["sh", "-c", `${prover} "$1"`, "sh", resolve(folder, file)] };
  }
  const share = (whole: number) => Math.max(1, Math.floor(whole / parallelism(flags)));
  const { jobs = share(availableParallelism()), memory = share(defaultMemory()) } = flags;
  const words = settingsOf({ ...flags, jobs, memory });
  return {
    timeout,
    folder,
    command: ({ file }) => [
      ...thisCommand(),
      "prove",
      resolve(folder, file),
      ...words,
      ...certificateWords(flags.certificate, file),
    ],
  };
}
