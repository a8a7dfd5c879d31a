export * from "./certify.ts";
export { arrangements } from "./facts.ts";
export * from "./sample.ts";
export type { Precision } from "./view-abstraction.ts";
