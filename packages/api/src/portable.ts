// What a coordinating thread needs on a platform other than Node.
export { runProof } from "./coordinator/prove.ts";
export { endingOf } from "./ending.ts";
export { viewProgram } from "./explain/program.ts";
export { draw } from "./layout.ts";
export type { Ending, News, ProveJob } from "./messages.ts";
export { readText } from "./reading.ts";
export { Simulation, type SimulationView } from "./simulation.ts";
