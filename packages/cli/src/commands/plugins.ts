import { listPlugins, type PluginReport, testPlugins } from "@proofspace/api";
import type { CommandModule, InferredOptionTypes } from "yargs";
import { JSON_OPTION, PLUGIN_OPTIONS, pluginOptions } from "../options.ts";
import { EXIT_CODES } from "../process.ts";
import { clearUpAfterPlugins } from "../strays.ts";
import { printable, showJson, table } from "../text/style.ts";

const OPTIONS = {
  ...PLUGIN_OPTIONS,
  test: { type: "boolean", describe: "Runs the conformance kit on each" },
  ...JSON_OPTION,
} as const;

function showReports(reports: readonly PluginReport[]): string {
  const rows = reports.map(({ name, proves, effort, builtIn, test }) => [
    name,
    proves,
    `effort ${effort}`,
    builtIn ? "built in" : "loaded",
    test
      ? `${test.faults.length > 0 ? "FAILS" : "conforms"}, with findings for ${test.findings} of ${test.problems} problems`
      : "",
  ]);
  const faults = reports.flatMap(({ name, test }) => test?.faults.map((fault) => printable(`${name}: ${fault}`)) ?? []);
  return [...table(rows), ...faults].map((line) => `${line}\n`).join("");
}

export const pluginsCommand: CommandModule<object, InferredOptionTypes<typeof OPTIONS>> = {
  command: "plugins",
  describe: "Lists the plug-ins in the order in which they are asked, or tests them",
  builder: OPTIONS,
  async handler(flags) {
    if (flags.plugin || flags["plugin-command"]) clearUpAfterPlugins();
    const reports = await (flags.test ? testPlugins : listPlugins)(pluginOptions(flags));
    if (reports.some(({ test }) => test && test.faults.length > 0)) process.exitCode = EXIT_CODES.INVALID;
    process.stdout.write(flags.json ? showJson(reports) : showReports(reports));
  },
};
