import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COUNT_UP, COUNTDOWN, outcomeOf, pluginText, proofspace, scratch, start } from "./command.ts";

const { file } = scratch();

/** A folder of problems, each given by its label and its text. With `--prover sh` a problem is the prover's script. */
function folder(name: string, problems: Record<string, readonly [label: string, text: string]>): string {
  mkdirSync(file(name));
  const rows = Object.entries(problems).flatMap(([problem, [label, text]]) => {
    file(`${name}/${problem}`, text);
    return label === "" ? [] : [`${problem}\t${label}\n`];
  });
  file(`${name}/expected.tsv`, `file\texpected\ttier\n${rows.join("")}`);
  return file(name);
}

const mock = (problems: string, ...words: string[]) => proofspace(["bench", problems, "--prover", "sh", ...words]);

function outcomes(json: string): Record<string, string> {
  const { rows } = JSON.parse(json) as { rows: { file: string; outcome: string }[] };
  return Object.fromEntries(rows.map((row) => [row.file, row.outcome]));
}

test("proofspace is run with the options given, and writes certificates", async () => {
  const problems = folder("real", {
    "-down.prog": ["YES\tquick", COUNTDOWN],
    "up.prog": ["OPEN\tquick", COUNT_UP],
    "bad.c": ["YES\tquick", "int main( {"],
    "other.prog": ["NO\tfull", COUNTDOWN],
  });
  const words = ["--tier", "quick", "--jobs", "1", "--parallel", "1", "--json", "--certificate", file("proofs")];
  const { code, stdout } = await proofspace(["bench", problems, ...words]);
  expect([code, outcomes(stdout)]).toEqual([0, { "-down.prog": "solved", "up.prog": "answered", "bad.c": "refused" }]);
  expect((await proofspace(["check", file("real/up.prog"), file("proofs/up.prog.json")])).answer).toBe("VALID");
});

test("a row's flags and property are its own, and one file may have several rows", async () => {
  const problems = folder("columns", {});
  file("columns/two.prog", `${COUNT_UP}  assert x > 0\nproperty stops: terminates\n`);
  file("columns/wraps.c", "int main() { unsigned x = 5; while (x >= 0) x--; }");
  const rows = ["two.prog\tNO\tstops", "two.prog\tYES\tassertions", "wraps.c\tYES\t\t--integers 'mathematical'"];
  file("columns/expected.tsv", ["file\texpected\tproperty\tflags", ...rows].join("\n"));
  const { stdout } = await proofspace(["bench", problems, "--integers", "c", "--jobs", "1", "--parallel", "1"]);
  expect(stdout).toMatch(/two.prog --property=assertions +YES +YES.*3 solved, 0 wrong, of 3/s);
  file("columns/expected.tsv", "file\texpected\tflags\nwraps.c\tYES\t--fast");
  expect(await proofspace(["bench", problems])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/wraps.c.*fast/),
  });
});

test("a row tells why a file was refused, and of a plug-in's fault", async () => {
  const problems = folder("details", { "down.prog": ["YES", COUNTDOWN], "empty.c": ["YES", ""] });
  const plugin = file("throws.mjs", pluginText("throws", 'throw new Error("oops")'));
  const { stdout } = await proofspace([
    "bench",
    problems,
    "--jobs",
    "1",
    "--parallel",
    "1",
    "--plugin",
    plugin,
    "--json",
  ]);
  expect(JSON.parse(stdout).rows).toMatchObject([
    { outcome: "solved", detail: 'the plug-in "throws" was ignored: it threw Error: oops' },
    { outcome: "refused", detail: "empty.c:1:1: the file is empty" },
  ]);
});

test("a crash or an overrun costs one problem, and a wrong answer fails the run", async () => {
  const problems = folder("faults", {
    "crash.c": ["YES", "echo YES; kill -KILL $$"],
    "silent.c": ["YES", "true"],
    "hang.c": ["YES", "sleep 600 & wait"],
    "wrong.c": ["YES", "echo NO"],
    "maybe.c": ["NO", "echo MAYBE"],
    "unlabelled.c": ["", "echo YES"],
  });
  const { code, stdout } = await mock(problems, "--timeout", "2", "--parallel", "3", "--json");
  expect(code).toBe(10);
  expect(outcomes(stdout)).toEqual({
    "crash.c": "crashed",
    "silent.c": "crashed",
    "hang.c": "overran",
    "wrong.c": "wrong",
    "maybe.c": "unsolved",
    "unlabelled.c": "answered",
  });
});

test("problems run side by side", async () => {
  const meet = (own: string, other: string) =>
    `touch '${file(own)}'; until [ -e '${file(other)}' ]; do sleep 0.1; done; echo YES`;
  const problems = folder("pair", { "a.c": ["YES", meet("a", "b")], "b.c": ["YES", meet("b", "a")] });
  expect((await mock(problems, "--parallel", "2")).stdout).toContain("2 solved, 0 wrong, of 2");
});

test("an interrupted run resumes where it stopped, and only with the same settings", async () => {
  const problems = folder("resumed", {
    "a.c": ["YES", `echo ran >> '${file("log")}'; echo YES`],
    "b.c": ["NO", `[ -e '${file("go")}' ] || sleep 600; echo NO`],
  });
  const words = ["--output", file("resumed.json"), "--parallel", "1", "--resume"];
  const child = start(["bench", problems, "--prover", "sh", ...words]);
  child.stderr.once("data", () => child.kill("SIGINT"));
  expect((await outcomeOf(child)).code).toBe(20);
  expect(outcomes(readFileSync(file("resumed.json"), "utf8"))).toEqual({ "a.c": "solved", "b.c": "pending" });
  file("go", "");
  expect(await mock(problems, ...words, "--timeout", "5")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("other settings"),
  });
  expect(await mock(problems, ...words)).toMatchObject({ code: 0, stdout: expect.stringContaining("2 solved") });
  expect(readFileSync(file("log"), "utf8")).toBe("ran\n");
});

test("a file's name stays text", async () => {
  const names = ['=SUM(1,"2").c', "<img src=x>.c", "$(touch mark)'\x1b[2J.c"];
  const problems = folder("names", Object.fromEntries(names.map((name) => [name, ["YES", "echo YES"]])));
  const { stdout, stderr } = await mock(problems, "--csv", file("names.csv"), "--report", file("names.html"));
  expect(stdout).toContain("3 solved");
  expect(stdout + stderr).not.toContain("\x1b");
  expect(existsSync("mark")).toBe(false);
  expect(readFileSync(file("names.csv"), "utf8")).toContain(`\r\n"'=SUM(1,""2"").c",YES,,YES,solved,`);
  const page = readFileSync(file("names.html"), "utf8");
  expect(page).toContain("<td>&#60;img src=x&#62;.c</td>");
  expect(page.match(/<circle/g)).toHaveLength(3);
});

test("shards merge into the whole, and two runs are compared", async () => {
  const before = folder("before", {
    "a.c": ["YES", "echo YES"],
    "b.c": ["NO", "echo MAYBE"],
    "c.c": ["OPEN", "echo NO"],
  });
  const after = folder("after", {
    "a.c": ["YES", "echo MAYBE"],
    "b.c": ["NO", "echo NO"],
    "c.c": ["OPEN", "echo YES"],
  });
  for (const shard of [1, 2]) await mock(before, "--shard", `${shard}/2`, "--output", file(`${shard}.json`));
  expect(outcomes(readFileSync(file("2.json"), "utf8"))).toEqual({ "b.c": "unsolved" });
  const merged = await proofspace(["merge", file("1.json"), file("2.json"), "--output", file("before.json")]);
  expect(merged.stdout).toContain("1 solved, 1 answered, 1 unsolved, 0 wrong, of 3");
  await mock(after, "--output", file("after.json"));
  const compared = await proofspace([
    "compare",
    file("before.json"),
    file("after.json"),
    "--report",
    file("both.html"),
  ]);
  expect(compared.code).toBe(10);
  expect(compared.stdout).toMatch(
    /Opposite answers \(1\):\n +c\.c.*only by the first \(1\):\n +a\.c.*second \(1\):\n +b\.c/s,
  );
  expect(readFileSync(file("both.html"), "utf8").match(/<polyline/g)).toHaveLength(2);
});

describe("bad usage", () => {
  const problems = folder("labels", { "a.c": ["PERHAPS", ""] });
  test.each([
    [["bench", file("nowhere")], "no such file"],
    [["bench", problems], "expected.tsv:2:5"],
    [["bench", problems, "--timeout", "soon"], "timeout must be"],
    [["bench", "benchmarks", "--tier", "none"], "there is no tier `none`"],
    [["bench", "benchmarks", "--match", "no such name"], "no problem of that kind"],
    [["bench", "package.json"], "it is not a folder"],
    [["bench", "benchmarks", "--use", "linaer"], "did you mean `linear`?"],
    [["bench", "benchmarks", "--plugin", "absent"], "cannot find the plug-in"],
    [["bench", "benchmarks", "--output", file("one"), "--csv", file("one")], "named for two outputs"],
    [["compare", "package.json", "package.json"], "not a file of results"],
  ])("%j", async (words, cause) => {
    expect(await proofspace(words)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(cause) });
  });
});
