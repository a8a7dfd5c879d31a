export * from "./clauses/engine.ts";
export * from "./concurrent/enumerate.ts";
export * from "./concurrent/stages.ts";
export * from "./concurrent/tasks.ts";
export * from "./relations.ts";
export * from "./sequential.ts";
export * from "./split-on.ts";
export * from "./tactic.ts";
