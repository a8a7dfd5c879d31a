import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { schemaFiles } from "../scripts/schemas.ts";
import { CLI, COUNT_UP, COUNTDOWN, NONLINEAR, proofspace, scratch, shell } from "./command.ts";

const { file } = scratch();
const countdown = file("count down.PROG", COUNTDOWN);
const countUp = file("up.prog", COUNT_UP);
const mixed = file("mixed.prog", `${COUNTDOWN}assert x == 0\nproperty ends: terminates\n`);

function expectToFit(schema: string, text: string): void {
  const published = z.fromJSONSchema(JSON.parse(readFileSync(`docs/${schema}.schema.json`, "utf8")));
  expect(published.safeParse(JSON.parse(text)).error).toBeUndefined();
  expect(published.safeParse({ ...JSON.parse(text), answer: "PERHAPS" }).success).toBe(false);
}

describe("prove and check", () => {
  test("a YES gives its rank, and a certificate that fits this program and no other", async () => {
    const certificate = file("yes.json");
    const proved = await proofspace(["prove", countdown, "--certificate", certificate]);
    expect(proved).toMatchObject({ code: 0, answer: "YES", stderr: "" });
    expect(proved.stdout).toMatch(/^ +x\b.*\n +\(found by [\w-]+/m);
    expect(proved.stdout).not.toContain("\x1b");
    expectToFit("certificate", readFileSync(certificate, "utf8"));

    const valid = await proofspace(["check", countdown, certificate, "--smtlib", file("obligations")]);
    expect(valid).toMatchObject({ code: 0, answer: "VALID" });
    expect(valid.stdout).toContain(`Obligations discharged: ${readdirSync(file("obligations")).length}.`);
    const wide = file("wide.json", Buffer.from(`\ufeff${readFileSync(certificate, "utf8")}`, "utf16le"));
    expect((await proofspace(["check", countdown, wide])).answer).toBe("VALID");
    expect(await proofspace(["check", countUp, certificate])).toMatchObject({ code: 10, answer: "INVALID" });
    const other = await proofspace(["check", countdown, certificate, "--threads", "2", "--json"]);
    expect(JSON.parse(other.stdout)).toMatchObject({ answer: "INVALID", cause: expect.stringContaining("2 threads") });
    expectToFit("check", other.stdout);
  });

  test("a NO gives the run with lines and values", async () => {
    const refuted = await proofspace(["prove", countUp]);
    expect(refuted).toMatchObject({ code: 10, answer: "NO", stderr: "" });
    expect(refuted.stdout).toMatch(/Start with x = 1\.[\s\S]*Then for ever:[\s\S]*line 4 +x\+\+ +x = \d+/);
  });

  test("each property has its own answer, and one failure makes a NO", async () => {
    const { code, stdout } = await proofspace(["prove", mixed, "--json"]);
    const { answer, properties } = JSON.parse(stdout);
    expect([code, answer]).toEqual([10, "NO"]);
    const answers = Object.fromEntries(
      properties.map((one: { name: string; answer: string }) => [one.name, one.answer]),
    );
    expect(answers).toEqual({ ends: "YES", assertions: "NO" });
    expectToFit("prove", stdout);
    expect((await proofspace(["prove", mixed, "--property", "ends"])).answer).toBe("YES");
  });

  test("what is unsupported is a MAYBE with its place and no certificate", async () => {
    const program = file("float.c", 'int main() {\n  __asm__("nop");\n  while (1) {}\n}\n');
    const { code, stdout, stderr } = await proofspace(["prove", program, "--certificate", file("none.json")]);
    expect(code).toBe(20);
    expect(stdout).toMatch(/^MAYBE\n.*float\.c:2:\d+: unsupported/);
    expect(stderr).toContain("was not written");
    expect(existsSync(file("none.json"))).toBe(false);
  });

  test.runIf(process.platform === "linux")("the time limit covers reading the file for the page", async () => {
    const [pipe, page] = [file("silent.prog"), file("early.html")];
    // Nothing is written to the pipe until the page is there.
    const prove = `"${process.execPath}" "${CLI}" prove "${pipe}" --timeout 0.5 --report "${page}"`;
    const release = `for _ in {1..300}; do [ -e "${page}" ] && break; sleep 0.1; done; : <> "${pipe}"`;
    const { answer } = await shell(`mkfifo "${pipe}"; ${prove} & ${release}; wait`);
    expect(answer).toBe("MAYBE");
    expect(readFileSync(page, "utf8")).toContain("The run ended before the program was read.");
  });

  test("the page of a long file leaves out its end, and has the graph", async () => {
    await proofspace(["prove", file("long.prog", COUNTDOWN + "//\n".repeat(30_000)), "--report", file("long.html")]);
    const page = readFileSync(file("long.html"), "utf8");
    expect(page.match(/<div class="line"/g)).toHaveLength(20_000);
    expect(page).toMatch(/more lines are left out.*<svg/s);
  });

  test("a NO says that functions with no body return, and needs no memory safety", async () => {
    const program = file("calls.c", "void f(void); int main() { int a[2], i; a[i] = 0; for (;;) f(); }");
    const [certificate, page] = [file("calls.json"), file("calls.html")];
    const proved = await proofspace(["prove", program, "--certificate", certificate, "--report", page]);
    const checked = await proofspace(["check", program, certificate]);
    expect([proved.answer, checked.answer]).toEqual(["NO", "VALID"]);
    for (const text of [proved.stdout, checked.stdout, readFileSync(page, "utf8")]) {
      expect(text).toContain("This assumes functions with no body return.");
    }
  });

  test.each(["decrement", "ticket-lock", "ticket-read-then-write"])(
    "with one job the certificate of %s is the same, byte for byte",
    async (name) => {
      const certificates = [file(`${name}-1.json`), file(`${name}-2.json`)];
      const words = ["prove", `benchmarks/parameterized/${name}.prog`, "--jobs", "1", "--certificate"];
      await Promise.all(certificates.map((path) => proofspace([...words, path])));
      const [first, second] = certificates.map((path) => readFileSync(path, "utf8"));
      expect(first).toBe(second);
    },
  );
});

describe("bad usage", () => {
  test.each([
    [["prve", countdown], "did you mean `prove`?"],
    [["prove", countdown, "--timout", "3"], "did you mean `--timeout`?"],
    [["prove", countdown, "--property", "terminaton"], "did you mean `termination`?"],
    [["prove", countdown, "--threads", "0"], "threads must be"],
    [["prove", "benchmarks/c-traps/t01.c", "--threads", "2"], "runs as one thread"],
    [["prove", countdown, "--timeout", "soon"], "timeout must be"],
    [["prove", countdown, "--strategy", "fast"], "choose from auto, lassos"],
    [["show", countdown, "--format", "svf"], "did you mean `svg`?"],
    [["prove"], "a file or folder is missing"],
    [["prove", countdown, "--timeout"], "`--timeout` needs a value"],
    [["prove", countdown, "more"], "only a C program can have several files"],
    [["--json", "prove", countdown], "the command must come before its options"],
    [["prove", "task.yml"], "is for `proofspace svcomp`"],
    [["prove", file("absent.prog")], "no such file"],
    [["prove", file("notes.txt", COUNTDOWN)], "must end in .prog"],
    [["check", countdown, file("absent.json")], "no such file"],
    [[], "a command is needed"],
  ])("%j is refused in one line", async (words, cause) => {
    const { code, stdout, stderr } = await proofspace(words);
    expect([code, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/^proofspace: .*\n$/);
    expect(stderr).toContain(cause);
  });

  test("a malformed file gets its place, its line and a mark", async () => {
    const program = file("bad.prog", "global int x\r\nx = = 1\r\n");
    const { code, stderr } = await proofspace(["prove", program]);
    expect(code).toBe(2);
    expect(stderr.split("\n")).toEqual([expect.stringContaining(`${program}:2:5: `), "2 | x = = 1", "  |     ^", ""]);
  });
});

describe("show", () => {
  test("prints the steps and the property", async () => {
    const { stdout } = await proofspace(["show", "benchmarks/parameterized/ticket-lock.prog", "--threads", "3"]);
    expect(stdout).toContain("threads 3");
    expect(stdout).toMatch(/line 7 +m = t\+\+ +m := t, t := t \+ 1/);
    expect(stdout).toContain("property no_starvation: fair -> forall i. G F enter(i)");
  });

  test("keeps a user's text as text in DOT and SVG", async () => {
    const name = '|a"\\N &lt; <b>|';
    const program = file(
      "odd.ari",
      `(format LCTRS)(theory Ints)(fun ${name} (-> Int Int))(entrypoint ${name})(rule (${name} x) (${name} x))`,
    );
    expect((await proofspace(["show", program, "--format", "dot"])).stdout).toMatch(/^digraph/);
    const { stdout } = await proofspace(["show", program, "--format", "svg"]);
    expect(stdout).toContain("a&quot;\\N &amp;lt; &lt;b&gt;");
  });
});

test("Z3 is compiled for a proof that needs it, and not for an easy one, --help, show or a syntax error", async () => {
  // Z3's WebAssembly alone is 33 MB, so a process that has loaded it has a far higher peak.
  const probe = file("peak.cjs", 'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS));');
  const env = { ...process.env, NODE_OPTIONS: `--require "${probe}"` };
  const peak = async (...words: string[]) =>
    Number([...(await proofspace(words, { env })).stderr.matchAll(/peak (\d+)/g)].at(-1)?.[1]);
  const proving = await peak("prove", file("nonlinear.prog", NONLINEAR), "--jobs", "1");
  for (const words of [
    ["prove", countdown, "--jobs", "1"],
    ["--help"],
    ["show", countdown],
    ["prove", file("broken.prog", "x = =")],
  ]) {
    expect(await peak(...words)).toBeLessThan(proving - 60_000);
  }
});

test.each(schemaFiles())("%s is current (npm run schemas)", (path, text) => {
  expect(readFileSync(path, "utf8")).toBe(text);
});
