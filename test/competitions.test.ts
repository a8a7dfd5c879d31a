import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { outcomeOf, proofspace, ROOT, scratch } from "./command.ts";

const { folder, file } = scratch();

describe("TermComp", () => {
  const solver = (...words: string[]) => outcomeOf(spawn(join(ROOT, "dist/solver.js"), words, { cwd: folder }));
  const endless = "(format LCTRS) (theory Ints) (fun f (-> Int Int)) (entrypoint f) (rule (f x) (f x) :guard (> x 0))";

  test("it tells its name", async () => {
    expect(await solver("--name")).toMatchObject({ code: 0, stdout: "proofspace\n" });
  });

  test.each([
    ["C", "wraps.c", "int main() { unsigned x = 5; while (x >= 0) x--; }", "YES"],
    ["C", "unsafe.c", "int main() { int a[2]; for (int i = 0; i < 3; i++) a[i] = 0; }", "MAYBE"],
    ["Integer_Transition_Systems", "benchmark", endless, "NO"],
    ["Integer_Transition_Systems", "wide", Buffer.from(endless, "utf16le"), "NO"],
    ["TRS_Standard", "other.ari", endless, "MAYBE"],
  ])("%s %s", async (category, name, text, answer) => {
    expect(await solver("--timeout=60", `--category=${category}`, file(name, text))).toMatchObject({ code: 0, answer });
  });
});

describe("SV-COMP", () => {
  file("termination.prp", "CHECK( init(main()), LTL(F end) )\n");
  const reach = file("reach.prp", "CHECK( init(main()), LTL(G ! call(reach_error())) )\n");
  const program = `long __VERIFIER_nondet_long(void);
void wait(long x) {
  while (x > 2147483647) x = x + 0;
}
int main() { wait(__VERIFIER_nondet_long()); }\n`;
  file("a<b>.c", program);
  const task = (model: string) =>
    file(
      `${model}.yml`,
      `format_version: "2.0"\ninput_files: a<b>.c\noptions: { language: C, data_model: ${model} }
properties: [{ property_file: reach.prp }, { property_file: termination.prp, expected_verdict: true }]\n`,
    );

  test("an input fits its type in the task's data model", async () => {
    const outcome = await proofspace(["svcomp", task("ILP32"), "--witnesses", file("none")]);
    expect(outcome).toMatchObject({ code: 0, answer: "true" });
    expect(existsSync(file("none/witness.yml"))).toBe(false);
  });

  test("a refutation comes with both witnesses, in the source's names", async () => {
    expect(await proofspace(["svcomp", task("LP64")], { cwd: folder })).toMatchObject({
      code: 10,
      answer: "false(termination)",
    });
    const hash = createHash("sha256").update(program).digest("hex");
    const [{ metadata, content }] = parse(readFileSync(file("witness.yml"), "utf8"));
    expect(metadata.task).toMatchObject({ data_model: "LP64", input_file_hashes: { [file("a<b>.c")]: hash } });
    const [arrival, cycle] = [content[0].segment[0].waypoint, content[1].segment[0].waypoint];
    expect(BigInt(arrival.constraint.value.replace("x == ", ""))).toBeGreaterThan(2147483647n);
    expect(cycle).toMatchObject({ action: "cycle", type: "branching", location: { line: 3, column: 3 } });
    const graph = readFileSync(file("witness.graphml"), "utf8");
    expect(graph).toMatch(/<data key="cyclehead">true<\/data><data key="invariant">\(x /);
    expect(graph).toContain(`a&#60;b&#62;.c</data>`);
    for (const [, key] of graph.matchAll(/<data key="(.*?)"/g)) expect(graph).toContain(`<key id="${key}"`);
  });

  // Each waypoint is given as its action, its constraint, and the text at which it points.
  test.each([
    ["int main(){for(int i=7;i>0;){}}", ["follow i == 7 {}}", "cycle 1 {}}"]],
    ["int main(){for(int i=7;i++;)i=1;}", ["cycle 1 i=1;}"]],
    ["int main(){int i=0; a: b: i=1-i; goto a;}", ["cycle 1 a: b: i=1-i; goto a;}"]],
    ["void f(int n){while(n>0)n=n*(n-1);} int main(){f(1);f(2);}", ["cycle 1 n=n*(n-1);} int main(){f(1);f(2);}"]],
    ["void __VERIFIER_assume(int); int main(){int x; __VERIFIER_assume(x);}", ["cycle 1 __VERIFIER_assume(x);}"]],
  ])("the waypoints of %s stand where the run can pass them", async (text, expected) => {
    const { answer } = await proofspace(["svcomp", file("w.c", text), "--jobs", "1"], { cwd: folder });
    const [{ content }] = parse(readFileSync(file("witness.yml"), "utf8"));
    type Waypoint = { action: string; constraint: { value: string }; location: { column: number } };
    const shown = content.map(({ segment }: { segment: [{ waypoint: Waypoint }] }) => {
      const { action, constraint, location } = segment[0].waypoint;
      return `${action} ${constraint.value} ${text.slice(location.column - 1)}`;
    });
    expect([answer, shown]).toEqual(["false(termination)", expected]);
  });

  test("another property is unknown, and a malformed task is refused", async () => {
    expect(await proofspace(["svcomp", file("a<b>.c"), "--spec", reach])).toMatchObject({
      code: 20,
      answer: "unknown",
    });
    expect(await proofspace(["svcomp", task("LP128")])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("data_model"),
    });
  });
});
