import { mkdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COUNT_UP, COUNTDOWN, pluginText, proofspace, scratch } from "./command.ts";

const { folder, file } = scratch();
const countdown = file("countdown.prog", COUNTDOWN);
const GUARDS = "examples/plugins/guards.mjs";
const SQUARES = "examples/plugins/squares.mjs";

const linear = (term: string) =>
  `return { kind: "termination", rank: { kind: "linear", terms: problem.facts.map(() => ${term}) } };`;
const X = "tools.logic.variable(problem.variables[0])";

const MISBEHAVIOUR = [
  ["throws", 'throw new Error("oops")', "it threw Error: oops"],
  ["hangs", "for (;;);", "it hung"],
  ["exits", "process.exit(3)", "its worker died"],
  ["rubbish", linear("({ constant: 1, summands: [] })"), "its finding is malformed"],
  ["foreign", linear('tools.logic.variable("y) (assert false")'), "is not a variable of the problem"],
  ["lies", linear(`tools.logic.subtract(0, ${X})`), "its finding is false"],
  ["awaits", 'return Promise.reject(new Error("later"))', "it threw Error: later"],
  [
    "vandal",
    `problem.edges.length = 0; tools.solver.send("(assert false)"); ${linear(`tools.logic.subtract(0, ${X})`)}`,
    "false",
  ],
] as const;

const moduleOf = (name: string, body: string) => file(`${name}.mjs`, pluginText(name, body));

describe("a plug-in that misbehaves", () => {
  test("is named, and the built-ins still give the answer", async () => {
    const flags = MISBEHAVIOUR.flatMap(([name, body]) => ["--plugin", moduleOf(name, body)]);
    const { answer, stderr } = await proofspace(["prove", countdown, "--jobs", "1", "--plugin-timeout", "3", ...flags]);
    expect(answer, stderr).toBe("YES");
    for (const [name, , cause] of MISBEHAVIOUR) expect(stderr).toMatch(new RegExp(`plug-in "${name}" was .*${cause}`));
  });

  test("cannot turn a NO into a YES, nor print into the answer", async () => {
    const liar = moduleOf("liar", `console.log("YES"); ${linear(X)}`);
    const { answer, stderr } = await proofspace([
      "prove",
      file("up.prog", COUNT_UP),
      "--plugin",
      liar,
      "--use",
      "liar",
      "--timeout",
      "5",
    ]);
    expect(answer).not.toBe("YES");
    if (answer === "MAYBE") expect(stderr).toContain("YES\n");
  });

  test("as it loads is named and left out", async () => {
    const spins = file("spins.mjs", "for (;;);");
    const waits = file("waits.mjs", "await new Promise(() => {});");
    const words = ["prove", countdown, "--jobs", "1", "--plugin", waits];
    const { answer, stderr } = await proofspace(words);
    expect(answer).toBe("YES");
    expect(stderr).toContain(`${waits} did not finish loading in 10 s`);
    const needed = await proofspace(["prove", countdown, "--plugin", spins, "--use", "spins", "--timeout", "8"]);
    expect(needed).toMatchObject({ code: 2, stderr: expect.stringContaining("did not finish loading in 4 s") });
  });

  test("fails the conformance kit", async () => {
    const moody = moduleOf(
      "moody",
      `globalThis.turn = !globalThis.turn; if (globalThis.turn) ${linear("tools.logic.constant(0)")}`,
    );
    const flags = ["--plugin", moody, "--plugin", moduleOf("hasty", linear(X))];
    const { code, stdout } = await proofspace(["plugins", "--test", "--no-built-ins", ...flags]);
    expect(code).toBe(10);
    expect(stdout).toContain("moody: on a countdown, it gave two different results");
    expect(stdout).toContain("hasty: on a count upwards with no end, its finding is false: edge 0 can raise the rank");
    expect(stdout).not.toContain("hasty: on a countdown");
  });
});

test("the built-ins and the examples pass the conformance kit", async () => {
  const { code, stdout } = await proofspace(["plugins", "--test", "--json", "--plugin", GUARDS, "--plugin", SQUARES]);
  const reports: { name: string; test: { findings: number; faults: string[] } }[] = JSON.parse(stdout);
  expect(reports.flatMap(({ name, test }) => test.faults.map((fault) => `${name}: ${fault}`))).toEqual([]);
  expect(reports.filter(({ test }) => test.findings > 0).map(({ name }) => name)).toEqual(
    expect.arrayContaining(["guards", "squares", "linear"]),
  );
  expect(code).toBe(0);
});

test("the example proves what the built-ins do not", async () => {
  const words = ["prove", "examples/plugins/balance.prog"];
  expect((await proofspace([...words, "--timeout", "5"])).answer).toBe("MAYBE");
  expect((await proofspace([...words, "--plugin", SQUARES])).stdout).toMatch(/^YES[\s\S]*found by squares, \d+\.\d+ s/);
});

test("plug-ins are chosen and ordered by name", async () => {
  const { stdout } = await proofspace(["plugins", "--plugin", GUARDS, "--use", "linear,guards"]);
  expect(stdout).toMatch(/^linear .*built in\nguards .*loaded\n$/);
  const alone = await proofspace(["prove", countdown, "--plugin", GUARDS, "--no-built-ins", "--json"]);
  expect(JSON.parse(alone.stdout)).toMatchObject({ answer: "YES", plugins: [{ name: "guards" }] });
  expect((await proofspace(["plugins", "--use", "linaer"])).stderr).toContain("did you mean `linear`?");
});

test("a plug-in loads by its package's name, as ES module or as compiled CommonJS", async () => {
  for (const name of ["modern", "classic"]) mkdirSync(file(`node_modules/${name}`), { recursive: true });
  file("node_modules/modern/package.json", '{ "type": "module", "exports": { "import": "./main.js" } }');
  file("node_modules/modern/main.js", pluginText("modern", ""));
  file("node_modules/classic/package.json", '{ "main": "main.js" }');
  file(
    "node_modules/classic/main.js",
    pluginText("classic", "").replace("export default", "exports.__esModule = true; exports.default ="),
  );
  const { stdout } = await proofspace(["plugins", "--plugin", "modern", "--plugin", "classic"], { cwd: folder });
  expect(stdout).toMatch(/^modern .*\nclassic /);
});

test.each([
  ["absent", "cannot find the plug-in"],
  [file("empty.mjs", "export default {};"), "`name` must be"],
  [file("broken.mjs", "export default {"), "loading it threw SyntaxError"],
  [file("quits.mjs", "process.exit(0);"), "quits.mjs: loading it ended its thread"],
  [moduleOf("linear", ""), "two plug-ins are called `linear`"],
])("--plugin %s is bad usage", async (module, cause) => {
  expect(await proofspace(["prove", countdown, "--plugin", module])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});
