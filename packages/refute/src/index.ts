export * from "./explicit/blocking.ts";
export * from "./explicit/engine.ts";
export * from "./explicit/probe.ts";
export * from "./explicit/vacuity.ts";
export * from "./failure.ts";
export * from "./nontermination/engine.ts";
export * from "./nontermination/lasso.ts";
