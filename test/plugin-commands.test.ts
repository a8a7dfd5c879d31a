import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { COUNT_UP, COUNTDOWN, pluginText, proofspace, scratch } from "./command.ts";

const { file } = scratch();
const countdown = file("countdown.prog", COUNTDOWN);

/** The flags for a process that greets, and then runs `body` on each request. */
function command(name: string, body: string): string[] {
  const script = `console.log(JSON.stringify({ protocol: 1, name: "${name}", proves: "termination" }));
    require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
      const { id, problem, smtlib } = JSON.parse(line);
      const say = (finding) => console.log(JSON.stringify({ id, finding }));
      const rank = (term) => say({ kind: "termination", rank: { kind: "linear", terms: problem.facts.map(() => term) } });
      ${body}
    });`;
  return ["--plugin-command", `"${process.execPath}" "${file(`${name}.cjs`, script)}"`];
}

const first = command("first", 'smtlib.includes("Int") ? rank(problem.variables[0]) : say(null);');
const empty = command("empty", "say(null);");

test("a process supplies a rank, and with --only-plugins nothing else does", async () => {
  const { stdout } = await proofspace(["prove", countdown, "--only-plugins", ...first]);
  expect(stdout).toMatch(/^YES[\s\S]*found by first/);
  for (const path of [countdown, file("up.prog", COUNT_UP)])
    expect((await proofspace(["prove", path, "--only-plugins", "--timeout", "3", ...empty])).answer).toBe("MAYBE");
  const straight = file("straight.prog", "global int x\nx = 1\n");
  expect((await proofspace(["prove", straight, "--only-plugins", ...empty])).answer).toBe("YES");
});

test("one that crashes, hangs, lies or prints rubbish costs only its own answers, and does not outlive the run", async () => {
  const faulty = {
    crashes: ["process.exit(3);", "exit code 3"],
    hangs: [`require("node:fs").writeFileSync(${JSON.stringify(file("pid"))}, "" + process.pid); for (;;);`, "it hung"],
    lies: ['rank("0 - x");', "its finding is false"],
    babbles: ['console.log("hello");', "no JSON object"],
  };
  const flags = Object.entries(faulty).flatMap(([name, [body = ""]]) => command(name, body));
  const { answer, stderr } = await proofspace(["prove", countdown, "--jobs", "1", "--plugin-timeout", "3", ...flags]);
  expect(answer, stderr).toBe("YES");
  for (const [name, [, cause]] of Object.entries(faulty))
    expect(stderr).toMatch(new RegExp(`"${name}" was .*${cause}`));
  const line = `/proc/${readFileSync(file("pid"), "utf8")}/cmdline`;
  // A killed process may stay a zombie, whose command line is empty.
  while (existsSync(line) && readFileSync(line, "utf8") !== "") await setTimeout(50);
});

test("a module's find may return a promise", async () => {
  const rank = '{ kind: "linear", terms: problem.facts.map(() => tools.logic.variable("x")) }';
  const body = `return new Promise((done) => setTimeout(done, 200, { kind: "termination", rank: ${rank} }));`;
  const module = file("later.mjs", pluginText("later", body));
  expect((await proofspace(["prove", countdown, "--only-plugins", "--plugin", module])).stdout).toContain("by later");
});

test("the conformance kit tests a process", async () => {
  const { code, stdout } = await proofspace(["plugins", "--test", "--no-built-ins", ...empty, ...first]);
  expect(code).toBe(10);
  expect(stdout).toMatch(/^empty .*conforms/m);
  expect(stdout).toMatch(/^first: on a count upwards with no end, its finding is false/m);
});

test("bench counts what each plug-in decides alone", async () => {
  mkdirSync(file("problems"));
  file("problems/down.prog", COUNTDOWN);
  file("problems/straight.prog", "global int x\nx = 1\n");
  const flags = ["--each-plugin", "--timeout", "4", "--report", file("page.html"), ...first, ...empty];
  const { stdout } = await proofspace(["bench", file("problems"), ...flags]);
  expect(stdout).toMatch(/^\(none\) +1 +0 +0\nempty +1 +0 +0\nfirst +2 +1 +1$/m);
  expect(readFileSync(file("page.html"), "utf8")).toContain("<tr><th>first</th><td>2</td><td>1</td><td>1</td></tr>");
});

test("an exported problem is a transition system with the same answer", async () => {
  await proofspace(["prove", countdown, "--export-problems", file("posed")]);
  const [name = ""] = readdirSync(file("posed"));
  expect((await proofspace(["prove", file(`posed/${name}`)])).answer).toBe("YES");
});
