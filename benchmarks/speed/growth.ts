import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CELL_HEADINGS, isSolved, type Meter, printHeading, printRow } from "./measure.ts";

/** The ticket lock with this many locations: the rest are steps on a local outside the lock, and on a global under it. */
function longLock(locations: number): string {
  const work = (name: string, steps: number) => `  ${name}++\n`.repeat(steps);
  const extra = locations - 4;
  return `global nat s = 0, t = 0, g
local nat m, w
while (true):
${work("w", Math.ceil(extra / 2))}  m = t++
  while (m > s): skip
  @enter skip
${work("g", Math.floor(extra / 2))}  s++
property no_starvation: fair -> forall i. G F enter(i)
`;
}

/** Threads move jobs along a chain of queues, so a rank needs every variable. */
function pipeline(variables: number): string {
  const queues = Array.from({ length: variables }, (_, index) => `q${index}`);
  const moves = queues.map((queue, index) => {
    const next = queues[index + 1];
    return `    ${index === 0 ? "if (*)" : next ? "elif (*)" : "else"}:\n      ${queue}--\n${next ? `      ${next}++\n` : ""}`;
  });
  return `global nat ${queues.join(", ")}\nwhile (true):\n  atomic:\n${moves.join("")}`;
}

const FAMILIES = [
  { name: "locations", sizes: [6, 15, 30, 60], text: longLock },
  { name: "variables", sizes: [3, 8, 15, 30], text: pipeline },
  { name: "threads", sizes: [2, 5, 10, 20], text: (threads: number) => `threads ${threads}\n${longLock(4)}` },
];

/** From the usual size of a benchmark to ten times that, or until a problem is not solved. */
export function growth(meter: Meter, scratch: string): void {
  printHeading("Growth", ["Size", "Answer", ...CELL_HEADINGS]);
  for (const { name, sizes, text } of FAMILIES) {
    for (const size of sizes) {
      const file = join(scratch, `${name}-${size}.prog`);
      writeFileSync(file, text(size));
      const run = meter.prove(file);
      printRow([`${size} ${name}`, run.answer, ...meter.cells(run)]);
      if (!isSolved(run)) break;
    }
  }
}
