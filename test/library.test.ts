import { spawn } from "node:child_process";
import { expect, test } from "vitest";
import { check, InputError, type Progress, Prover, prove } from "../packages/api/src/library.ts";
import { CLI, COLLATZ, COUNT_UP, COUNTDOWN, outcomeOf, ROOT } from "./command.ts";

const source = (text: string) => ({ name: "example.prog", text });

test("a certificate from prove passes check, and progress tells the answer", async () => {
  const heard: Progress[] = [];
  const result = await prove(source(COUNTDOWN), { certificate: true, onProgress: (progress) => heard.push(progress) });
  expect(heard).toContainEqual({ kind: "answer", property: "termination", answer: "YES" });
  const checked = await check(source(COUNTDOWN), result.certificate ?? "");
  expect(checked).toMatchObject({ answer: "VALID", claim: { answer: "YES", threads: 1 } });
  expect((await check(source(COUNTDOWN), "{")).answer).toBe("INVALID");
});

test("an abort gives a MAYBE, before the run or during it", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  const interrupted = { answer: "MAYBE", reason: { kind: "interrupted" } };
  expect(await prove(source(COLLATZ), options)).toMatchObject({ ...interrupted, properties: [interrupted] });
  expect(await prove(source(COUNTDOWN), options)).toMatchObject(interrupted);
});

test("bad input is an InputError with its place", async () => {
  const error = await prove(source("global int x\ny = 1\n")).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.place).toEqual({ file: "example.prog", line: 2, column: 1, excerpt: "y = 1" });
  await expect(prove(COUNTDOWN)).rejects.toThrow("a string is taken as a path");
  await expect(prove(source(COUNTDOWN), { jobs: 0 })).rejects.toThrow("jobs must be");
});

test("an unknown option is a warning, whatever its value", async () => {
  const options = { timeOut: 1e-9, log() {}, jobs: 1, certificate: true };
  const { answer, warnings, certificate = "" } = await prove(source(COUNTDOWN), options);
  expect([answer, ...warnings]).toEqual([
    "YES",
    "the option `timeOut` is unknown, and was ignored; did you mean `timeout`?",
    expect.stringContaining("the option `log` is unknown"),
  ]);
  expect(await check(source(COUNTDOWN), certificate, options as object)).toMatchObject({ answer: "VALID", warnings });
});

test("an old Node is told so, by the command and by the library", async () => {
  const old = 'data:text/javascript,Object.defineProperty(process.versions, "node", { value: "18.20.0" })';
  const node = (...words: string[]) => outcomeOf(spawn(process.execPath, ["--import", old, ...words], { cwd: ROOT }));
  const message = "Node 20.19 or later is needed, and this is Node 18.20.0\n";
  expect(await node(CLI, "prove", "a.prog")).toMatchObject({ code: 2, stderr: `proofspace: ${message}` });
  const script = 'import("proofspace").then((it) => it.prove("a.prog")).catch((error) => console.log(error.message))';
  expect((await node("-e", script)).stdout).toBe(message);
});

test("two runs at once keep apart, print nothing, leave no thread, and let the process end", async () => {
  const script = `
    import * as library from "proofspace";
    const texts = ${JSON.stringify([COUNTDOWN, COUNT_UP])};
    const results = await Promise.all(texts.map((text) => library.prove({ name: "a.prog", text }, { jobs: 1 })));
    process.on("exit", () => console.log(JSON.stringify({
      answers: results.map(({ answer }) => answer),
      workers: process.report.getReport().workers.length,
      exports: Object.keys(library),
    })));`;
  const { code, stdout, stderr } = await outcomeOf(
    spawn(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT }),
  );
  expect([code, stderr]).toEqual([0, ""]);
  expect(JSON.parse(stdout)).toEqual({
    answers: ["YES", "NO"],
    workers: 0,
    exports: ["InputError", "Prover", "check", "prove", "testPlugins"],
  });
});

test("a Prover's calls share threads and nothing else, whatever became of the one before", async () => {
  const prover = new Prover();
  const ask = async (text: string, timeout?: number) =>
    (await prover.prove({ name: "x.prog", text }, { timeout })).answer;
  expect([await ask(COUNTDOWN), await ask(COUNT_UP), await ask(COUNTDOWN)]).toEqual(["YES", "NO", "YES"]);
  expect(await ask(COLLATZ, 0.5)).toBe("MAYBE");
  await expect(ask("x = =")).rejects.toThrow(InputError);
  expect(await Promise.all([ask(COUNT_UP), ask(COUNTDOWN)])).toEqual(["NO", "YES"]);
  await prover.close();
  await expect(ask(COUNTDOWN)).rejects.toThrow("closed");
});
