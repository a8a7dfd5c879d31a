import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { COUNT_UP, COUNTDOWN, outcomeOf, proofspace, scratch, start } from "../command.ts";

const { file } = scratch();
const home = mkdtempSync(join(tmpdir(), "proofspace-slurm-"));
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin`, SLURM_CONF: join(home, "slurm.conf") };
const daemons: ChildProcess[] = [];
const ask = (command: string, ...words: string[]) =>
  execFileSync(command, ["--noheader", ...words], { env, encoding: "utf8" });
const eventually = (check: () => void) => vi.waitFor(check, { timeout: 90_000, interval: 500 });

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

// Slurm listens on the address of the machine's name. With no authentication, that must be the loopback address.
const isPrivate = (await lookup(hostname(), 4).catch(() => undefined))?.address === "127.0.0.1";

/** A cluster of one node. */
beforeAll(async () => {
  if (!isPrivate) return;
  const { username } = userInfo();
  const settings = `ClusterName=test
    SlurmctldHost=localhost(127.0.0.1)
    SlurmctldPort=${await freePort()}
    SlurmdPort=${await freePort()}
    CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
    AuthType=auth/none
    CredType=cred/none
    ProctrackType=proctrack/linuxproc
    TaskPlugin=task/none
    MpiDefault=none
    SelectType=select/cons_tres
    SlurmUser=${username}
    SlurmdUser=${username}
    StateSaveLocation=${home}
    SlurmdSpoolDir=${home}/spool
    SlurmctldPidFile=${home}/controller.pid
    SlurmdPidFile=${home}/node.pid
    SlurmdParameters=config_overrides
    NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
    PartitionName=all Nodes=node Default=YES\n`;
  writeFileSync(env.SLURM_CONF, settings.replace(/^ +/gm, ""));
  daemons.push(spawn("slurmctld", ["-D"], { env, stdio: "ignore" }));
  daemons.push(spawn("slurmd", ["-D", "-N", "node"], { env, stdio: "ignore" }));
  await eventually(() => expect(ask("sinfo", "--format=%T")).toBe("idle\n"));
});

afterAll(async () => {
  const running = daemons.filter((daemon) => daemon.exitCode === null);
  await Promise.all(running.map((daemon) => daemon.kill() && once(daemon, "exit")));
  rmSync(home, { recursive: true, force: true });
});

test.runIf(isPrivate)("a job array runs every problem once, and its results are merged", async () => {
  mkdirSync(file("it's here"));
  for (const [name, text] of Object.entries({ a: COUNTDOWN, b: COUNT_UP, c: COUNTDOWN }))
    file(`it's here/${name}.prog`, text);
  file("it's here/expected.tsv", "a.prog\tYES\nb.prog\tNO\nc.prog\tNO\n");
  const words = [
    "bench",
    file("it's here"),
    "--slurm",
    file("100% work"),
    "--tasks",
    "2",
    "--jobs",
    "1",
    "--memory",
    "1G",
  ];
  const { code, stdout } = await proofspace(words, { env });
  expect([code, stdout]).toEqual([10, expect.stringContaining("2 solved, 1 wrong, of 3")]);
  expect(ask("squeue", "--states=all", "--format=%m")).toMatch(/^1280M$/m);
  expect(JSON.parse(readFileSync(file("100% work/shard-2.json"), "utf8")).rows).toMatchObject([{ file: "b.prog" }]);
  expect(await proofspace([...words, "--resume"], { env })).toMatchObject({ code: 10, stdout, stderr: "" });
});

test.runIf(isPrivate)("an interruption cancels the array, and a refusal is reported", async () => {
  mkdirSync(file("slow"));
  file("slow/a.c", "sleep 600");
  const words = ["bench", file("slow"), "--prover", "sh", "--timeout", "500", "--slurm", file("work")];
  const child = start(words, { env });
  child.stderr.once("data", () => child.kill("SIGINT"));
  expect(await outcomeOf(child)).toMatchObject({ code: 20, stdout: expect.stringContaining("1 pending") });
  await eventually(() => expect(ask("squeue")).toBe(""));
  const refused = await proofspace([...words, "--sbatch=--partition=none"], { env });
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("sbatch did not accept") });
});
