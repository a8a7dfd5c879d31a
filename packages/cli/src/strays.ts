import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { headStart } from "./head-start.ts";
import { beforeExit } from "./process.ts";

const PATIENCE_MS = 1500;

function parentOf(pid: number): number | undefined {
  try {
    return Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  } catch {
    return undefined;
  }
}

/** The processes below this one, less the `spared` and theirs. Only Linux tells. */
function descendants(spared: readonly number[] = []): number[] {
  const pids = existsSync("/proc") ? readdirSync("/proc").map(Number).filter(Number.isInteger) : [];
  const processes = pids.filter((pid) => !spared.includes(pid)).map((pid) => ({ pid, parent: parentOf(pid) }));
  const family = new Set([process.pid]);
  for (const member of family) for (const { pid, parent } of processes) if (parent === member) family.add(pid);
  return [...family].slice(1);
}

function kill(pid: number): void {
  try {
    process.kill(pid, "SIGKILL");
  } catch {
    // It has ended meanwhile.
  }
}

/**
 * Node cannot exit while a thread waits in a system call. A plug-in mostly waits for a program that it has started, so
 * those are ended first. If a thread is held even then, only a signal can end the process.
 */
export function clearUpAfterPlugins(): void {
  const threads = headStart ? [headStart.thread] : [];
  process.on("worker", (thread) => threads.push(thread));
  // A shell may hand down children of its own, such as the reader of `> >(tee log)`.
  const inherited = descendants();
  beforeExit(async () => {
    const ended = Promise.all(threads.map((thread) => thread.terminate()));
    descendants(inherited).forEach(kill);
    if (await Promise.race([ended, setTimeout(PATIENCE_MS)])) return;
    process.stderr.write("proofspace: a plug-in is blocked in a system call, so the process kills itself\n");
    kill(process.pid);
  });
}
