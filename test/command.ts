import { type ChildProcessWithoutNullStreams, type SpawnOptionsWithoutStdio, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");

export interface Outcome {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
  /** The first line of standard output. */
  readonly answer: string;
}

export function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  let [stdout, stderr] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code) => resolve({ code, stdout, stderr, answer: stdout.split("\n")[0] ?? "" }));
  });
}

export function start(words: readonly string[], options: SpawnOptionsWithoutStdio = {}) {
  return spawn(process.execPath, [CLI, ...words], { cwd: ROOT, ...options });
}

/** Runs the built command, from the root of the checkout by default. */
export function proofspace(words: readonly string[], options: SpawnOptionsWithoutStdio = {}): Promise<Outcome> {
  return outcomeOf(start(words, options));
}

export function shell(script: string, options: SpawnOptionsWithoutStdio = {}): Promise<Outcome> {
  return outcomeOf(spawn("bash", ["-c", script], { cwd: ROOT, ...options }));
}

/** A folder that lasts for the tests of one file. `file` gives a path in it, and writes the file if given a text. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "proofspace test "));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const file = (name: string, text?: string | Uint8Array) => {
    if (text !== undefined) writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  return { folder, file };
}

export const COUNTDOWN = "threads 1\nglobal int x\nwhile (x > 0):\n  x--\n";
export const COUNT_UP = "threads 1\nglobal int x = 1\nwhile (x > 0):\n  x++\n";

/** Its proof needs Z3. */
export const NONLINEAR = "threads 1\nglobal int x, y\nwhile (x > 0 && y > 0):\n  x = x - y * y\n";

/** Collatz's problem, which no release will decide. */
export const COLLATZ = "threads 1\nglobal int x\nwhile (x > 1):\n  if (x % 2 == 0): x = x / 2\n  else: x = 3 * x + 1\n";

/** A module with a ranking plug-in whose `find(problem, tools)` has this body. */
export function pluginText(name: string, body: string): string {
  return `export default { name: "${name}", proves: "termination", find(problem, tools) { ${body} } };`;
}
