import { InputError, UnsupportedInput } from "@proofspace/api";
import { showError } from "./text/error.ts";

export const EXIT_CODES = { YES: 0, VALID: 0, NO: 10, INVALID: 10, MAYBE: 20, usage: 2, bug: 1 } as const;

/** Aborts on the first SIGINT or SIGTERM, so that the run can say what it has. A second ends the process as usual. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const signals = ["SIGINT", "SIGTERM"] as const;
  const interrupt = () => {
    for (const signal of signals) process.off(signal, interrupt);
    controller.abort();
  };
  for (const signal of signals) process.on(signal, interrupt);
  return controller.signal;
}

const lastSteps: (() => Promise<void>)[] = [];

/** Has `runMain` take a step once all output is written. */
export function beforeExit(step: () => Promise<void>): void {
  lastSteps.push(step);
}

function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write("", resolve));
}

function report(error: unknown): number {
  if (error instanceof UnsupportedInput) {
    process.stdout.write(`MAYBE\n${error.message}\n`);
    return EXIT_CODES.MAYBE;
  }
  if (error instanceof InputError) {
    process.stderr.write(showError(error));
    return EXIT_CODES.usage;
  }
  process.stderr.write(`proofspace: internal error. Please report it.\n${(error as Error)?.stack ?? error}\n`);
  return EXIT_CODES.bug;
}

/** Runs an entry point, which sets `process.exitCode`. Turns what it throws into a message, and ends the process. */
export async function runMain(main: () => Promise<unknown>): Promise<never> {
  let unwritten: Error | undefined;
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader that has left, such as `head -1`, wanted no more. The exit code still gives the answer.
    if (error.code !== "EPIPE") unwritten ??= error;
  });
  try {
    await main();
  } catch (error) {
    process.exitCode = report(error);
  }
  await flushed(process.stdout);
  if (unwritten) process.exitCode = report(new InputError(`cannot write the output: ${unwritten.message}`));
  await flushed(process.stderr);
  for (const step of lastSteps) await step();
  process.exit();
}
