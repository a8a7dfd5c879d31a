export * from "./constraint.ts";
export * from "./cuts.ts";
export * from "./farkas.ts";
export * from "./solution.ts";
export * from "./template.ts";
