export * from "./decode.ts";
export * from "./errors.ts";
export * from "./options.ts";
export * from "./read.ts";
export type * from "./toolchain.ts";
