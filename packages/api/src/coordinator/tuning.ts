import { setFlagsFromString } from "node:v8";

const FLAGS = [
  // A run calls few of Z3's functions, so each is best validated when it is first called.
  "--wasm-lazy-validation",
  // The optimisers take their cores from the workers, and most runs end before their work pays.
  "--wasm-tiering-budget=30000000",
  "--max-inlined-bytecode-size-cumulative=200",
  // Later versions lack this flag, and would say so on standard error.
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=200000"] : []),
];

/** Suits V8 to a run of seconds, for the whole process. The garbage collector's flags are not safe to change this late. */
export function tuneV8(): void {
  setFlagsFromString(FLAGS.join(" "));
}
