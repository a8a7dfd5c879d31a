import type { CommandModule, InferredOptionTypes } from "yargs";
import { LIMIT_OPTIONS, oneOf, SEARCH_OPTIONS, single } from "../options.ts";

const OPTIONS = {
  spec: single("The property file", String),
  "data-model": oneOf(
    "data model",
    ["ILP32", "LP64"],
    "The widths of long and of pointers (default: the task's, or ILP32)",
  ),
  witnesses: single("The folder for witness.graphml and witness.yml (default: the current one)", String),
  ...LIMIT_OPTIONS,
  jobs: SEARCH_OPTIONS.jobs,
} as const;

export const svcompCommand: CommandModule<object, InferredOptionTypes<typeof OPTIONS> & { file: string }> = {
  command: "svcomp <file>",
  describe: "Answers an SV-COMP termination task",
  builder: (yargs) =>
    yargs
      .positional("file", { type: "string", demandOption: true, describe: "A .yml task, or a .c or .i file" })
      .options(OPTIONS),
  async handler(flags) {
    const { timeout, memory, jobs, witnesses = "." } = flags;
    await (await import("../competitions/svcomp.ts")).svcomp(flags, witnesses, { timeout, memory, jobs });
  },
};
