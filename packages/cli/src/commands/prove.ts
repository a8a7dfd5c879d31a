import { InputError, proveOn } from "@proofspace/api";
import type { CommandModule, InferredOptionTypes } from "yargs";
import { demandWritable, writeWhole } from "../files.ts";
import { headStart } from "../head-start.ts";
import { JSON_OPTION, MORE_FILES, SEARCH_OPTIONS, searchOptions, single } from "../options.ts";
import { EXIT_CODES, interruption } from "../process.ts";
import { Status } from "../status.ts";
import { clearUpAfterPlugins } from "../strays.ts";
import { showResult } from "../text/result.ts";
import { showJson, styleFor } from "../text/style.ts";

const OPTIONS = {
  ...SEARCH_OPTIONS,
  certificate: single("Writes the certificate of a YES or a NO to this file", String),
  report: single("Writes a self-contained HTML page that explains the result to this file", String),
  ...JSON_OPTION,
} as const;

export const proveCommand: CommandModule<
  object,
  InferredOptionTypes<typeof OPTIONS> & { file: string; more?: string[] }
> = {
  command: "prove <file> [more..]",
  describe: "Proves or refutes a file's properties",
  builder: (yargs) =>
    yargs
      .positional("file", { type: "string", demandOption: true, describe: "A .prog, .c, .i, .smt2 or .ari file" })
      .positional("more", MORE_FILES)
      .options(OPTIONS),
  async handler(flags) {
    if (/\.ya?ml$/i.test(flags.file))
      throw new InputError(`${flags.file}: an SV-COMP task is for \`proofspace svcomp\``);
    demandWritable([flags.certificate, flags.report], [flags.file, ...(flags.more ?? [])]);
    const status = new Status();
    const options = {
      ...searchOptions(flags),
      link: flags.more,
      certificate: flags.certificate !== undefined,
      signal: interruption(),
      onProgress: status.hear,
    };
    const report = flags.report === undefined ? undefined : await import("../report/drawn-page.ts");
    const page = report && new report.Page(options, headStart?.since ?? performance.now());
    if (flags.plugin || flags["plugin-command"]) clearUpAfterPlugins();
    const { certificate, ...result } = await proveOn(headStart, flags.file, options, page?.hear).finally(() =>
      status.stop(),
    );

    process.exitCode = EXIT_CODES[result.answer];
    process.stdout.write(flags.json ? showJson(result) : showResult(result, styleFor(process.stdout)));
    if (flags.certificate !== undefined) {
      if (certificate === undefined) status.warn(`a MAYBE has no certificate, so ${flags.certificate} was not written`);
      else writeWhole(flags.certificate, certificate);
    }
    if (page && flags.report !== undefined) writeWhole(flags.report, await page.show(result));
  },
};
