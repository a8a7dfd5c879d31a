import { draw, type ProgramView, show } from "@proofspace/api";
import type { CommandModule, InferredOptionTypes } from "yargs";
import { toDot } from "../graph.ts";
import { CLAIM_OPTIONS, claimOptions, MORE_FILES, oneOf } from "../options.ts";
import { showProgram } from "../text/program.ts";

const OPTIONS = {
  ...CLAIM_OPTIONS,
  format: oneOf("format", ["text", "dot", "svg"], "`dot` and `svg` give the graph alone (default: text)"),
} as const;

export const showCommand: CommandModule<
  object,
  InferredOptionTypes<typeof OPTIONS> & { file: string; more?: string[] }
> = {
  command: "show <file> [more..]",
  describe: "Prints the control-flow graph and the properties as they were understood",
  builder: (yargs) =>
    yargs
      .positional("file", { type: "string", demandOption: true, describe: "The program" })
      .positional("more", MORE_FILES)
      .options(OPTIONS),
  async handler(flags) {
    const write = { text: showProgram, dot: toDot, svg: (view: ProgramView) => draw(toDot(view)) }[
      flags.format ?? "text"
    ];
    process.stdout.write(await write(await show(flags.file, { ...claimOptions(flags), link: flags.more })));
  },
};
