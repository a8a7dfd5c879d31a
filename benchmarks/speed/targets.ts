import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CELL_HEADINGS, fromRoot, type Meter, printHeading, printRow, repeated } from "./measure.ts";

const TICKET_LOCK = fromRoot("benchmarks/parameterized/ticket-lock.prog");

export function startUp(meter: Meter, scratch: string): void {
  const broken = join(scratch, "broken.prog");
  writeFileSync(broken, "x = = 1\n");
  printHeading("Runs that never start Z3", ["Command", ...CELL_HEADINGS]);
  const commands = { "`--help`": ["--help"], "`show`": ["show", TICKET_LOCK], "a syntax error": ["prove", broken] };
  for (const [name, words] of Object.entries(commands)) {
    printRow([name, ...meter.cells(repeated(3, () => meter.command(...words)))]);
  }
}

/** Each with its flags, and the most bare starts of Z3 that it should take. */
const LOCKS = [
  ["parameterized/ticket-lock.prog", [], 2.5],
  ["parameterized/ticket-lock.prog", ["--strategy=lassos"], 4],
  ["classics/bakery-atomic-max.prog", [], 8],
  ["classics/clh-lock.prog", [], 15],
  ["classics/bakery-no-starvation.prog", [], 40],
] as const;

export function locks(meter: Meter): void {
  printHeading("Locks, for all N", ["Problem", "Answer", ...CELL_HEADINGS, "Target"]);
  for (const [name, flags, target] of LOCKS) {
    const run = repeated(target < 10 ? 5 : 1, () =>
      meter.prove(fromRoot(`benchmarks/${name}`), ...flags, "--timeout=60"),
    );
    printRow([[name, ...flags].join(" "), run.answer, ...meter.cells(run), `at most ${target} ×`]);
  }
}
