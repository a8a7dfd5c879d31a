import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // The limits only end a hung test: speed is measured in benchmarks/.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // By default one core is left free, which on two cores halves the speed.
    maxWorkers: availableParallelism(),
    projects: [
      { extends: true, test: { name: "node", include: ["packages/*/test/**/*.test.ts", "test/*.test.ts"] } },
      // These need gcc, cvc5, SPIN, Chromium, Slurm or the npm registry.
      { extends: true, test: { name: "external", include: ["test/external/**/*.test.ts"] } },
    ],
  },
});
