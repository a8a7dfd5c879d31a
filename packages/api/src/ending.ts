import { InputError, UnsupportedInput } from "./errors.ts";
import type { Ending } from "./messages.ts";

/** The last message of a job that has thrown. An error that is not the input's is thrown on. */
export function endingOf(error: unknown): Ending {
  if (error instanceof UnsupportedInput) return { kind: "ended", reason: { kind: "unsupported", text: error.message } };
  if (error instanceof InputError) return { kind: "refused", problem: error.problem, place: error.place };
  throw error;
}
