// Measures whole-process time and peak memory against a bare start of Z3, and prints Markdown tables.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import yargs from "yargs";
import { folders, jobs } from "./speed/folders.ts";
import { growth } from "./speed/growth.ts";
import { fromRoot, Meter } from "./speed/measure.ts";
import { againstSpin } from "./speed/spin.ts";
import { locks, startUp } from "./speed/targets.ts";

const PARTS = ["start-up", "ticket", "folders", "jobs", "spin", "growth"] as const;

const flags = yargs(process.argv.slice(2))
  .scriptName("npm run speed --")
  .options({
    parts: { array: true, choices: PARTS, default: PARTS, describe: "What to measure; `jobs` includes `folders`" },
    folder: {
      type: "string",
      array: true,
      default: [],
      describe: "More folders of problems, such as TPDB's C_Integer",
    },
    mathematical: { type: "string", array: true, default: [], describe: "Folders that need `--integers mathematical`" },
    every: { type: "number", default: 1, describe: "Takes one in so many problems of each folder" },
    results: { type: "string", describe: "A folder in which to keep the results of `bench`" },
    timeout: { type: "number", default: 10, describe: "Seconds for each run" },
  })
  .strict()
  .parseSync();

const wanted = (part: (typeof PARTS)[number]) => flags.parts.includes(part);
const scratch = mkdtempSync(join(tmpdir(), "proofspace-speed-"));
try {
  const meter = new Meter(flags.timeout);
  const { seconds, megabytes } = meter.baseline;
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, a limit of ${flags.timeout} s.`);
  console.log(`The baseline takes ${seconds.toFixed(2)} s and ${megabytes.toFixed(0)} MB.`);
  if (wanted("start-up")) startUp(meter, scratch);
  if (wanted("ticket")) locks(meter);
  if (wanted("folders") || wanted("jobs")) {
    const all = [
      ...[fromRoot("benchmarks/parameterized"), ...flags.folder].map((path) => ({ path, flags: [] })),
      ...flags.mathematical.map((path) => ({ path, flags: ["--integers=mathematical"] })),
    ];
    const runs = folders(meter, all, flags.every, flags.results ?? scratch);
    if (wanted("jobs")) jobs(meter, runs);
  }
  if (wanted("spin")) againstSpin(meter, scratch);
  if (wanted("growth")) growth(meter, scratch);
} finally {
  rmSync(scratch, { recursive: true });
}
