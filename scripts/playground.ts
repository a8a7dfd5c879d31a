// Writes the playground's static site to packages/playground/dist.
import { copyFileSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import manifest from "../package.json" with { type: "json" };
import { noticesOf } from "./notices.ts";

const HOME = "packages/playground";
const SITE = join(HOME, "dist");
const Z3 = "node_modules/z3-solver/build/z3-built";

const GALLERY = {
  "Ticket lock: no thread starves": "parameterized/ticket-lock.prog",
  "Ticket lock with a race": "parameterized/ticket-read-then-write.prog",
  "Bakery with an atomic maximum": "classics/bakery-atomic-max.prog",
  "CLH queue lock": "classics/clh-lock.prog",
  "Readers starve a writer": "classics/readers-starve-writer.prog",
  "Dining philosophers deadlock": "classics/philosophers-all-right-handed.prog",
  "C: a ticket lock with C11 atomics": "c-threads-own/ticket-lock.c",
  "C: locks taken in a circle": "c-threads-own/lock-order.c",
  "C: a lost wake-up": "c-threads-own/lost-wakeup.c",
};

const z3 = { file: `z3-${manifest.dependencies["z3-solver"]}.wasm`, bytes: statSync(`${Z3}.wasm`).size };
const gallery = Object.entries(GALLERY).map(([title, path]) => ({
  title,
  name: basename(path),
  text: readFileSync(join("benchmarks", path), "utf8"),
}));

rmSync(SITE, { recursive: true, force: true });
const threads = ["coordinator", "worker", "reader", "service-worker"].map((name) => `src/threads/${name}.ts`);
const { metafile } = await build({
  entryPoints: ["src/page/main.ts", ...threads, "static/style.css"].map((file) => join(HOME, file)),
  entryNames: "[name]",
  outdir: SITE,
  bundle: true,
  format: "iife",
  target: "es2023",
  minifyWhitespace: true,
  define: { BUILT: JSON.stringify({ z3, gallery }), "import.meta.url": "self.location.href" },
  metafile: true,
  logLevel: "warning",
});
copyFileSync(join(HOME, "static/index.html"), join(SITE, "index.html"));
copyFileSync(`${Z3}.js`, join(SITE, "z3.js"));
copyFileSync(`${Z3}.wasm`, join(SITE, z3.file));
writeFileSync(join(SITE, "NOTICES.txt"), noticesOf([...Object.keys(metafile.inputs), Z3]));
console.log(`The playground is in ${SITE}.`);
