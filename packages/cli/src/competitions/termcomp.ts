#!/usr/bin/env node
// The `solver` command that the Termination Competition runs.
import { extname } from "node:path";
import { parseArgs } from "node:util";
import { DEFAULT_TIMEOUT, InputError, launch, proveOn, type Source } from "@proofspace/api";
import manifest from "../../../../package.json" with { type: "json" };
import { readBytes } from "../files.ts";
import { interruption, runMain } from "../process.ts";
import { showResult } from "../text/result.ts";
import { printable, styleFor } from "../text/style.ts";

const USAGE = "usage: solver --name | solver [--timeout=SECONDS] [--category=CATEGORY] FILE";

/** The categories that we enter, with the extensions of their files. The first is assumed if a file has another. */
const CATEGORIES = new Map([
  ["C", [".c", ".i"]],
  ["C_Integer", [".c"]],
  ["Integer_Transition_Systems", [".ari", ".smt2"]],
]);

/** The answer must be out before the competition's limit: this share of it, and at most these seconds. */
const [SPARE_SHARE, SPARE_SECONDS] = [0.1, 2];

function parseFlags() {
  try {
    const [flag, value] = [{ type: "boolean" }, { type: "string" }] as const;
    return parseArgs({ options: { help: flag, name: flag, timeout: value, category: value }, allowPositionals: true });
  } catch {
    throw new InputError(USAGE);
  }
}

function sourceOf(file: string, extensions: readonly string[] | undefined): Source {
  if (!extensions || extensions.includes(extname(file).toLowerCase())) return file;
  return { name: file + extensions[0], text: readBytes(file) };
}

async function solve(file: string, limit: number, category: string | undefined): Promise<string> {
  const extensions = CATEGORIES.get(category ?? "");
  if (category !== undefined && !extensions) return `MAYBE\nThe category ${printable(category)} is not supported.\n`;
  const result = await proveOn(launch({ ownsProcess: true }), sourceOf(file, extensions), {
    integers: "mathematical",
    timeout: limit - Math.min(SPARE_SHARE * limit, SPARE_SECONDS),
    signal: interruption(),
  });
  if (result.answer === "YES" && result.assumes.includes("memory safety")) {
    return "MAYBE\nThe program terminates if it is memory safe, which was not proved.\n";
  }
  return showResult(result, styleFor({}));
}

await runMain(async () => {
  const { values, positionals } = parseFlags();
  const [file, ...others] = positionals;
  if (values.help) process.stdout.write(`${USAGE}\n`);
  else if (values.name) process.stdout.write(`${manifest.name}\n`);
  else if (file === undefined || others.length > 0) throw new InputError(USAGE);
  else process.stdout.write(await solve(file, Number(values.timeout ?? DEFAULT_TIMEOUT), values.category));
});
