export type { Blocking } from "@proofspace/refute";
export * from "./check.ts";
export * from "./decide.ts";
export type { Verdict } from "./race.ts";
export * from "./strategy.ts";
export * from "./tasks.ts";
