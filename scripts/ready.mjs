// Installs and builds, each only if it is needed. Plain JavaScript with no dependency, for it runs before both.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const stamp = join(root, "dist", ".sources");

function run(command, ...parameters) {
  // Under `npm install --global` these would send a nested npm to the global folder.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|location|prefix)$/i.test(name),
  );
  const env = { ...Object.fromEntries(inherited), TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" };
  // Standard output is kept for the answer.
  const options = { cwd: root, env, stdio: ["ignore", 2, 2], shell: process.platform === "win32" };
  if (spawnSync(command, parameters, options).status === 0) return;
  console.error(`proofspace: \`${command} ${parameters.join(" ")}\` failed`);
  process.exit(1);
}

function isInstalled() {
  const packagesOf = (lockfile) => JSON.parse(readFileSync(join(root, lockfile), "utf8")).packages;
  if (!existsSync(join(root, "node_modules/.package-lock.json"))) return false;
  const installed = packagesOf("node_modules/.package-lock.json");
  return Object.entries(packagesOf("package-lock.json")).every(
    ([path, { version, optional }]) =>
      path === "" || optional || (path in installed && installed[path].version === version),
  );
}

function filesUnder(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

function hashOfSources() {
  const packages = readdirSync(join(root, "packages")).map((name) => join("packages", name, "src"));
  const folders = ["scripts", ...packages].filter((folder) => existsSync(join(root, folder)));
  const hash = createHash("sha1");
  for (const file of ["package.json", "package-lock.json", "tsconfig.json", ...folders.flatMap(filesUnder)].sort()) {
    hash.update(file).update(readFileSync(join(root, file)));
  }
  return hash.digest("hex");
}

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`proofspace: Node 20.19 or later is needed, and this is Node ${process.versions.node}`);
  process.exit(2);
}
if (!isInstalled()) run("npm", "ci", "--include=dev", "--ignore-scripts", "--no-dry-run");
const sources = hashOfSources();
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== sources || !existsSync(join(root, "dist/cli.js"))) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run("npm", "run", "--silent", "build");
  writeFileSync(stamp, sources);
}
