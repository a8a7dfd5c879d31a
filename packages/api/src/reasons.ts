import type { StopReason } from "@proofspace/pool";
import type { Reason } from "./result.ts";

export const INTERRUPTED: Reason = { kind: "interrupted", text: "the run was interrupted" };

export function outOfTime(seconds: number): Reason {
  return { kind: "time", text: `the time limit of ${seconds} s was reached` };
}

export function outOfMemory(megabytes: number): Reason {
  return { kind: "memory", text: `the memory limit of ${megabytes} MB was reached` };
}

/** Every engine has stopped. That a rule does not take the question is worth telling only if no other rule did. */
export function reasonForStops(stops: readonly StopReason[]): Reason {
  const tried = stops.some(({ kind }) => kind === "exhausted");
  const told = stops.filter(({ kind, text }) => text !== "" && (!tried || kind !== "unsupported"));
  return { kind: "undecided", text: told.map(({ text }) => text).join("; ") || "no method applies" };
}

/** Each instance of WebAssembly reserves gigabytes of addresses that it never touches. */
function noAddressSpace(cause: string): Reason {
  return { kind: "memory", text: `WebAssembly cannot start (${cause}); use --memory in place of ulimit -v` };
}

/** The reason for a MAYBE, if the workers cannot start. */
export function reasonForUnfitness(cause: string): Reason {
  return /WebAssembly/.test(cause) ? noAddressSpace(cause) : { kind: "undecided", text: cause };
}

/** The reason for a MAYBE, if a thread died for want of memory and not of a bug. */
export function reasonForDeath({ code, message }: NodeJS.ErrnoException): Reason | undefined {
  if (code === "ERR_WORKER_OUT_OF_MEMORY") return { kind: "memory", text: "the search ran out of memory" };
  return /^WebAssembly.*(allocate|out of) memory/i.test(message) ? noAddressSpace(message) : undefined;
}
