export * from "./check.ts";
export * from "./decide.ts";
export * from "./engines.ts";
export { examine } from "./plugins/conformance.ts";
export * from "./plugins/load.ts";
export * from "./pool/pool.ts";
export * from "./pool/scheduler.ts";
export type { Verdict } from "./race.ts";
export * from "./search.ts";
