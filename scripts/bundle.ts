// Bundles the private workspaces into dist/, which is flat: modules find workers beside themselves.
import { chmodSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import manifest from "../package.json" with { type: "json" };
import { noticesOf } from "./notices.ts";

const { metafile } = await build({
  entryPoints: {
    cli: "packages/cli/src/start.ts",
    solver: "packages/cli/src/competitions/termcomp.ts",
    index: "packages/api/src/library.ts",
    coordinator: "packages/api/src/coordinator/main.ts",
    guest: "packages/api/src/coordinator/guest.ts",
    worker: "packages/api/src/coordinator/worker.ts",
  },
  outdir: "dist",
  bundle: true,
  // What is loaded with `import()` becomes a file of its own, which most runs never read.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  alias: { "string-width": "./scripts/string-width.ts" },
  external: Object.keys(manifest.dependencies),
  // Bundled CommonJS libraries call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as __require_from } from "node:module"; const require = __require_from(import.meta.url);',
  },
  metafile: true,
  logLevel: "warning",
});

for (const command of [manifest.bin.proofspace, "dist/solver.js"]) chmodSync(command, 0o755);

writeFileSync("dist/NOTICES.txt", noticesOf(Object.keys(metafile.inputs)));
