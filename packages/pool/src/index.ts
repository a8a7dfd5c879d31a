export * from "./host.ts";
export * from "./plugins/calls.ts";
export * from "./plugins/conformance.ts";
export * from "./pool.ts";
export type { Order, Reply } from "./protocol.ts";
export * from "./scheduler.ts";
export * from "./search.ts";
export * from "./waiting.ts";
