import "./head-start.ts";
import yargs from "yargs";
import manifest from "../../../package.json" with { type: "json" };
import { benchCommand, compareCommand, mergeCommand } from "./commands/bench.ts";
import { checkCommand } from "./commands/check.ts";
import { pluginsCommand } from "./commands/plugins.ts";
import { proveCommand } from "./commands/prove.ts";
import { showCommand } from "./commands/show.ts";
import { svcompCommand } from "./commands/svcomp.ts";
import { PARSING, separated } from "./options.ts";
import { runMain } from "./process.ts";
import { usageError } from "./usage.ts";

// Every command's module loads at each start, so a handler loads what is heavy with `import()`.
await runMain(() => {
  const words = separated(process.argv.slice(2));
  const parser = yargs(words);
  return parser
    .scriptName("proofspace")
    .usage(`${manifest.description}.\n\nUsage: $0 <command> [options]`)
    .command(proveCommand)
    .command(checkCommand)
    .command(showCommand)
    .command(benchCommand)
    .command(compareCommand)
    .command(mergeCommand)
    .command(svcompCommand)
    .command(pluginsCommand)
    .demandCommand(1, "a command is needed")
    .recommendCommands()
    .strict()
    .parserConfiguration(PARSING)
    .detectLocale(false)
    .updateStrings({
      string: "value",
      boolean: "flag",
      "Did you mean %s?": "there is no such command; did you mean `%s`?",
    })
    .version(manifest.version)
    .alias("h", "help")
    .wrap(Math.min(110, process.stdout.columns || 110))
    .exitProcess(false)
    .fail((message, error) => {
      throw message ? usageError(message, words, Object.keys(parser.parsed ? parser.parsed.aliases : {})) : error;
    })
    .parseAsync();
});
