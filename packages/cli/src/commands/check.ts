import { checkOn } from "@proofspace/api";
import type { CommandModule, InferredOptionTypes } from "yargs";
import { readText } from "../files.ts";
import { headStart } from "../head-start.ts";
import { CLAIM_OPTIONS, claimOptions, JSON_OPTION, LIMIT_OPTIONS, MORE_FILES, single } from "../options.ts";
import { EXIT_CODES, interruption } from "../process.ts";
import { showCheck } from "../text/result.ts";
import { showJson, styleFor } from "../text/style.ts";

const OPTIONS = {
  ...CLAIM_OPTIONS,
  smtlib: single("Also writes each obligation to this folder, as an SMT-LIB script that must be unsat", String),
  ...LIMIT_OPTIONS,
  ...JSON_OPTION,
} as const;

type Flags = InferredOptionTypes<typeof OPTIONS> & { file: string; certificate: string; more?: string[] };

export const checkCommand: CommandModule<object, Flags> = {
  command: "check <file> <certificate> [more..]",
  describe: "Checks a certificate against a program, with no search",
  builder: (yargs) =>
    yargs
      .positional("file", { type: "string", demandOption: true, describe: "The program" })
      .positional("certificate", { type: "string", demandOption: true, describe: "What `prove --certificate` wrote" })
      .positional("more", { ...MORE_FILES, describe: "For a C program in several files: the certificate comes last" })
      .options(OPTIONS),
  async handler(flags) {
    const link = [flags.certificate, ...(flags.more ?? [])];
    const certificate = readText(link.pop() ?? flags.certificate);
    const { smtlib, timeout, memory } = flags;
    const limits = { timeout, memory, signal: interruption() };
    const result = await checkOn(headStart, flags.file, certificate, {
      ...claimOptions(flags),
      ...limits,
      link,
      smtlib,
    });
    process.exitCode = EXIT_CODES[result.answer];
    process.stdout.write(flags.json ? showJson(result) : showCheck(result, styleFor(process.stdout)));
  },
};
