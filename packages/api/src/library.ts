// What `import … from "proofspace"` gives. All of it must keep working in later releases, so it is little.
import { checkOn } from "./check.ts";
import type { CheckOptions, ProveOptions } from "./options.ts";
import { proveOn } from "./prove.ts";
import type { CheckResult, Result, Source } from "./result.ts";

export type { Formula, Term } from "@proofspace/logic";
export type { Guest as Plugin, GuestTools as Tools } from "@proofspace/pool/plugin";
export type { Finding, Rank, RankingProblem } from "@proofspace/ranking";
export { InputError, type Place } from "./errors.ts";
export type { CheckOptions, ProveOptions } from "./options.ts";
export { testPlugins } from "./plugins.ts";
export { Prover } from "./prover.ts";
export type * from "./result.ts";

/**
 * Proves or refutes a program's properties, on threads of its own. A YES or a NO has passed the checker.
 * A limit or an abort gives MAYBE. Rejects with an `InputError` if the program or an option is malformed.
 */
export function prove(source: Source, options: ProveOptions = {}): Promise<Result> {
  return proveOn(undefined, source, options);
}

/**
 * Checks a certificate, given as JSON text, against a program, with no search.
 * Rejects with an `InputError` if the program or an option is malformed. A malformed certificate is INVALID.
 */
export function check(source: Source, certificate: string, options: CheckOptions = {}): Promise<CheckResult> {
  return checkOn(undefined, source, certificate, options);
}
