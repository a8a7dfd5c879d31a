import { execFileSync, spawn } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { outcomeOf, ROOT, scratch } from "../command.ts";

const { file } = scratch();
const endless = file("endless.c", "int main() { int x; while (x > 0); }");

/** Installs, and then uses the folder from another place, by way of the archive that SV-COMP takes. */
beforeAll(() => {
  execFileSync("sh", [join(ROOT, "competitions/install.sh"), file("built")], { stdio: "pipe" });
  execFileSync("sh", ["-c", "zip -qr0 tool.zip built && rm -r built && unzip -q tool.zip"], { cwd: file(".") });
  renameSync(file("built"), file("moved"));
  mkdirSync(file("path"));
  chmodSync(file("path/node", "#!/bin/sh\nexit 99\n"), 0o755);
});

const env = { PATH: `${file("path")}:${file("moved/bin")}:/usr/bin:/bin` };

test("the installed solver answers from any folder, with no home and no Node but its own", async () => {
  const solver = (...words: string[]) => outcomeOf(spawn("solver", words, { cwd: "/", env }));
  expect((await solver("--name")).answer).toBe("proofspace");
  expect(await solver("--timeout=60", "--category=C", endless)).toMatchObject({ code: 0, answer: "NO" });
});

test("the archive has what SV-COMP asks for, and its smoke test passes", async () => {
  expect(readdirSync(file("moved"))).toEqual(expect.arrayContaining(["LICENSE", "README", "smoketest.sh"]));
  const { code, stdout } = await outcomeOf(spawn("./smoketest.sh", { cwd: file("moved"), env }));
  expect([code, stdout]).toEqual([0, expect.stringContaining("got false(termination)")]);
});

test("the tool-info module's command line runs, and its verdict is read, under a stand-in for BenchExec", () => {
  mkdirSync(file("benchexec/tools"), { recursive: true });
  file("benchexec/tools/template.py", "class BaseTool2: pass\n");
  const names = ["TRUE_PROP", "FALSE_TERMINATION", "UNKNOWN", "ERROR"];
  file("benchexec/result.py", names.map((name) => `RESULT_${name} = "${name}"\n`).join(""));
  const property = file("termination.prp", "CHECK( init(main()), LTL(F end) )\n");
  const script = `
import subprocess, sys
from types import SimpleNamespace as Record
from proofspace import Tool
task = Record(single_input_file=sys.argv[1], property_file=sys.argv[2], options={"data_model": "LP64"})
words = Tool().cmdline("moved/bin/proofspace", ["--jobs", "1"], task, Record(walltime=None, cputime=90))
output = subprocess.run(words, capture_output=True, text=True).stdout.splitlines()
print(Tool().determine_result(Record(output=output)), Tool().determine_result(Record(output=["Killed"])))`;
  const options = { cwd: file("."), env: { ...process.env, PYTHONPATH: file("moved") }, encoding: "utf8" } as const;
  expect(execFileSync("python3", ["-c", script, endless, property], options)).toBe("FALSE_TERMINATION ERROR\n");
});
