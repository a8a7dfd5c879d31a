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

export function ticketLock(meter: Meter): void {
  printHeading("The ticket lock for all N", ["Strategy", "Answer", ...CELL_HEADINGS, "Target"]);
  for (const [strategy, target] of [["auto", 4] as const, ["lassos", 20] as const]) {
    const run = repeated(5, () => meter.prove(TICKET_LOCK, "--strategy", strategy, "--timeout", "60"));
    printRow([strategy, run.answer, ...meter.cells(run), `at most ${target} ×`]);
  }
}
