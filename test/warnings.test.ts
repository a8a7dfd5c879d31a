import { describe, expect, test } from "vitest";
import { prove } from "../packages/api/src/library.ts";
import { proofspace, scratch } from "./command.ts";

const { file } = scratch();
const proved = (text: string) => prove({ name: "a.prog", text }, { jobs: 1 });

function locks(wait: string, first: string, second: string): string {
  const take = (lock: string) => `  atomic:\n    ${wait} !${lock}\n    ${lock} = true\n`;
  return `global bool a = false, b = false\nif (*):\n${take("a")}${take("b")}else:\n${take(first)}${take(second)}a = false\nb = false\n`;
}

describe("a YES keeps its answer and gains a warning with a run", () => {
  test("when threads can deadlock, and the claim that it names is refuted", async () => {
    const { answer, stdout, stderr } = await proofspace([
      "prove",
      file("locks.prog", locks("await", "b", "a")),
      "--jobs",
      "1",
    ]);
    expect([answer, stderr]).toEqual([
      "YES",
      expect.stringContaining("can deadlock with 2 threads, at lines 6 and 13"),
    ]);
    expect(stdout).toMatch(/Then for ever:\n.*idle at await.*\n.*idle at await/);
    const meant = /`(property .*)`/.exec(stderr)?.[1];
    expect((await proved(`${locks("await", "b", "a")}${meant}\n`)).answer).toBe("NO");
  });

  test("when they deadlock at an assume", async () => {
    const { answer, caveats } = await proved(locks("assume", "b", "a"));
    expect([answer, caveats]).toMatchObject([
      "YES",
      [{ text: expect.stringContaining("write `await`"), run: { threads: 2 } }],
    ]);
  });

  test("when a nat blocks a racing step, which an int lets through", async () => {
    const text = "global nat n = 1\nif n > 0:\n  n--\n  assert n >= 0\n";
    const { answer, caveats = [], warnings } = await proved(text);
    expect([answer, warnings]).toEqual(["YES", [expect.stringMatching(/line 3 can be blocked with 2 threads.*`nat`/)]]);
    expect(caveats[0]?.run.stem.map(({ line }) => line).sort()).toEqual([2, 2, 3, 3]);
    expect((await proved(text.replace("nat", "int"))).answer).toBe("NO");
  });
});

test.each([
  ["locks in one order", locks("await", "a", "b")],
  ["a nat that is tested in the same step", "global nat n = 1\natomic:\n  if n > 0: n--\nassert n >= 0\n"],
  ["an assumption about an input", "global int x, k\nassume k > 0\nwhile (x > 0): x -= k\n"],
])("there is no warning for %s", async (_, text) => {
  expect(await proved(text)).toMatchObject({ answer: "YES", warnings: [] });
});

describe("a NO", () => {
  const lock =
    "global bool held = false\nwhile (true):\n  atomic:\n    await !held\n    held = true\n  @enter held = false\n";

  test("names the thread that starves", async () => {
    const { stdout, stderr } = await proofspace([
      "prove",
      file("tas.prog", `${lock}property p: fair -> forall i. G F enter(i)\n`),
      "--jobs",
      "1",
    ]);
    const [, loop = "", starved] = /Then for ever:(.*)Thread (\d) starves: `G F enter\(i\)`/s.exec(stdout) ?? [];
    expect(loop).toMatch(new RegExp(`thread ${3 - Number(starved)} +line 6 +@enter held = false`));
    expect(stdout + stderr).not.toContain("unfair");
  });

  test("says that its run is unfair, but not to a thread that could only idle", async () => {
    const unfair = await proved(
      "threads 2\nglobal int x = 0\nwhile (true): @work x = 1\nproperty p: forall i. G F work(i)\n",
    );
    expect(unfair.warnings).toEqual(["p does not assume `fair`, and the run that refutes it is unfair"]);
    expect(unfair.properties).toMatchObject([{ run: { neglected: [expect.any(Number)] } }]);
    const fair = await proved("threads 2\nglobal int x = 0\natomic:\n  await x == 0\n  x = 1\nwhile (true): skip\n");
    expect(fair).toMatchObject({ answer: "NO", warnings: [] });
  });
});
