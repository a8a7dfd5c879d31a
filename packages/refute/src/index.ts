export * from "./explicit/blocking.ts";
export * from "./explicit/engine.ts";
export { Machine, type Move, type Part } from "./explicit/machine.ts";
export * from "./explicit/probe.ts";
export { startsOf } from "./explicit/starts.ts";
export * from "./explicit/vacuity.ts";
export * from "./failure.ts";
export * from "./nontermination/engine.ts";
export * from "./nontermination/lasso.ts";
