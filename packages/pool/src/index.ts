export * from "./host.ts";
export * from "./plugins/conformance.ts";
export * from "./plugins/load.ts";
export * from "./pool.ts";
export type { Order, Reply, WorkerSetup } from "./protocol.ts";
export * from "./scheduler.ts";
export * from "./search.ts";
export * from "./waiting.ts";
