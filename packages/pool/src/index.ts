export * from "./plugins/conformance.ts";
export * from "./plugins/load.ts";
export * from "./pool.ts";
export * from "./scheduler.ts";
export * from "./search.ts";
