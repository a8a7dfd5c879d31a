import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  CLI,
  COLLATZ,
  COUNT_UP,
  COUNTDOWN,
  NONLINEAR,
  outcomeOf,
  pluginText,
  proofspace,
  scratch,
  shell,
  start,
} from "./command.ts";

const { folder, file } = scratch();
const countdown = file("countdown.prog", COUNTDOWN);
const collatz = file("collatz.prog", COLLATZ);

/** Keeps the search waiting, so that only a limit or a signal ends the run. */
const stuck = file("stuck.mjs", pluginText("stuck", 'console.error("stuck"); for (;;);'));

test("the time limit ends a run whose plug-in is stuck", async () => {
  const { code, stdout } = await proofspace(["prove", collatz, "--plugin", stuck, "--timeout", "1.5", "--jobs", "1"]);
  expect(code).toBe(20);
  expect(stdout).toMatch(/^MAYBE\nThe time limit of 1.5 s was reached/);
});

test("the memory limit ends in MAYBE", async () => {
  const greedy = file("greedy.mjs", pluginText("greedy", "const kept = []; for (;;) kept.push(Buffer.alloc(1e6, 1));"));
  const { code, stdout } = await proofspace(["prove", collatz, "--plugin", greedy, "--memory", "400M", "--json"]);
  expect(code).toBe(20);
  expect(JSON.parse(stdout).reason).toEqual({ kind: "memory", text: "the memory limit of 400 MB was reached" });
});

test.each(["SIGINT", "SIGTERM"] as const)(
  "%s gives a MAYBE, and leaves an earlier certificate whole",
  async (signal) => {
    const certificate = file(`${signal}.json`, "earlier");
    const child = start(["prove", collatz, "--plugin", stuck, "--jobs", "1", "--certificate", certificate]);
    const outcome = outcomeOf(child);
    await once(child.stderr, "data");
    child.kill(signal);
    const { code, stdout } = await outcome;
    expect(code).toBe(20);
    expect(stdout).toMatch(/^MAYBE\nThe run was interrupted\.\ntermination is undecided/);
    expect(readFileSync(certificate, "utf8")).toBe("earlier");
    expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  },
);

describe.runIf(process.platform === "linux")("a plug-in that is blocked in a system call", () => {
  const blocked = (name: string, call: string) => {
    const imports = 'import { execSync } from "node:child_process"; import { readFileSync } from "node:fs";';
    const module = file(`${name}.mjs`, imports + pluginText(name, call));
    return proofspace(["prove", countdown, "--plugin", module, "--jobs", "1", "--plugin-timeout", "2"]);
  };

  test("by a program neither holds the process nor leaves that program running", async () => {
    const outcome = await blocked("runs", `execSync('sleep 600 & echo $! > "${file("pid")}"; wait');`);
    expect(outcome).toMatchObject({
      code: 0,
      answer: "YES",
      stderr: expect.stringContaining('"runs" was ignored: it hung'),
    });
    // A killed process may stay a zombie, whose command line is empty.
    const command = `/proc/${Number(readFileSync(file("pid"), "utf8"))}/cmdline`;
    expect(existsSync(command) ? readFileSync(command, "utf8") : "").toBe("");
  });

  test("is no reason to kill a process that the shell has started", async () => {
    const quiet = file("quiet.mjs", pluginText("quiet", ""));
    const script = `exec > >(sleep 3; cat); exec "${process.execPath}" "${CLI}" plugins --plugin "${quiet}"`;
    expect((await shell(script)).answer).toMatch(/^quiet /);
  });

  test("for ever costs the exit code, but not the answer", async () => {
    execFileSync("mkfifo", [file("fifo")]);
    const outcome = await blocked("reads", `readFileSync("${file("fifo")}");`);
    expect(outcome).toMatchObject({ code: null, answer: "YES", stderr: expect.stringContaining("kills itself") });
  });
});

test("a closed pipe changes neither the exit code nor the certificate", async () => {
  const child = start(["prove", file("up.prog", COUNT_UP), "--certificate", file("up.json")]);
  child.stdout.destroy();
  expect(await outcomeOf(child)).toMatchObject({ code: 10, stderr: "" });
  expect(JSON.parse(readFileSync(file("up.json"), "utf8")).verdicts[0].answer).toBe("NO");
});

test.each([
  [["--certificate", file("no/such/folder.json")], "no such file or folder"],
  [["--report", folder], "it is a folder"],
  [["--certificate", countdown], "it is the input"],
  [["--certificate", file("both"), "--report", file("both")], "it is named for two outputs"],
])("%j is refused before the search", async (words, cause) => {
  const { code, stdout, stderr } = await proofspace(["prove", countdown, ...words]);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(cause);
  expect(readFileSync(countdown, "utf8")).toBe(COUNTDOWN);
});

test.runIf(existsSync("/dev/full"))("a full disk gets a clear message", async () => {
  const certificate = await proofspace(["prove", countdown, "--certificate", "/dev/full"]);
  expect(certificate).toMatchObject({ code: 2, stderr: "proofspace: cannot write /dev/full: the disk is full\n" });
  const output = await shell(`"${process.execPath}" "${CLI}" show "${countdown}" > /dev/full`);
  expect(output).toMatchObject({ code: 2, stderr: expect.stringMatching(/^proofspace: cannot write the output.*\n$/) });
});

test.runIf(process.platform === "linux")("too little address space for Z3 is a MAYBE that says so", async () => {
  const { code, stdout } = await shell(
    `ulimit -v 6000000; "${process.execPath}" "${CLI}" prove "${file("nonlinear.prog", NONLINEAR)}" --jobs 1`,
  );
  expect(code).toBe(20);
  expect(stdout).toMatch(/^MAYBE\nWebAssembly cannot start/);
});
