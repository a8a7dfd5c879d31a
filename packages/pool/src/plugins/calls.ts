// A user's plug-in runs in a thread or a process of its own. A task calls it through the coordinating thread, and waits.
import type { Finding, Plugin, RankingProblem } from "@proofspace/ranking";

/** What a plug-in says of itself. */
export type Profile = Omit<Plugin, "find">;

export interface Call {
  readonly plugin: string;
  /** Over the integers, with no operator but `*`, `/` and `%`. */
  readonly problem: RankingProblem;
  readonly budget: number;
}

export interface Response {
  /** Well formed, and perhaps false. */
  readonly finding?: Finding;
  /** What it did with its solver. */
  readonly work?: number;
  readonly fault?: string;
  /** The milliseconds that were spent on a call that was then given up. */
  readonly lost?: number;
}

/** What a task asks of the coordinating thread: to call a plug-in, or to export a problem. */
export type Errand = Call | { readonly script: string };

/** One life of a thread or a process that holds plug-ins. */
export interface Session {
  /** Rejects if it dies or talks nonsense first. */
  readonly profiles: Promise<readonly Profile[]>;
  /** One call at a time. Rejects, with the cause, once the session is of no more use. */
  ask(call: Call, seconds: number): Promise<Response>;
  close(): Promise<void>;
}

/** What the user named cannot be loaded or started, or is no plug-in. */
export class PluginError extends Error {}

/** Why a value is no profile, or undefined if it is one. */
export function profileFault({ name, proves, effort }: Readonly<Record<string, unknown>>): string | undefined {
  if (typeof name !== "string" || !/^[\w.-]{1,60}$/.test(name))
    return "`name` must be letters, digits, `.`, `_` and `-`";
  if (proves !== "termination" && proves !== "nontermination")
    return '`proves` must be "termination" or "nontermination"';
  return [undefined, 0, 1, 2, 3].includes(effort as number) ? undefined : "`effort` must be 0, 1, 2 or 3";
}
