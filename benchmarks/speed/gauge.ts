import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { groupBy } from "@proofspace/logic";

/** What one Node process has used. */
export interface Usage {
  /** Its arguments. */
  readonly words: readonly string[];
  readonly megabytes: number;
  /** The seconds that its finished tasks took, on all workers together. */
  readonly inPool: number;
}

function usagesIn(log: string): Usage[] {
  const entries = log
    .split("\n")
    .flatMap((line): (Partial<Usage> & { process: number })[] => (line ? [JSON.parse(line)] : []));
  // A process's number may come round again, so its entry at exit closes its account.
  return [...groupBy(entries, ({ process }) => process).values()].flatMap((own) => {
    let inPool = 0;
    return own.flatMap(({ words, megabytes = 0, inPool: more = 0 }) => {
      const usage = words ? [{ words, megabytes, inPool }] : [];
      inPool = words ? 0 : inPool + more;
      return usage;
    });
  });
}

/** Runs a script to its end, with the gauge in it and in each Node process that it starts. */
export function runGauged(script: string, words: readonly string[]) {
  const folder = mkdtempSync(join(tmpdir(), "proofspace-gauge-"));
  try {
    const gauge = JSON.stringify(fileURLToPath(new URL("gauge.cjs", import.meta.url)));
    const env = { ...process.env, NODE_OPTIONS: `--require ${gauge}`, GAUGE_LOG: join(folder, "log") };
    const since = performance.now();
    const { stdout } = spawnSync(process.execPath, [script, ...words], { env, encoding: "utf8", maxBuffer: 2 ** 28 });
    const seconds = (performance.now() - since) / 1000;
    return { stdout, seconds, usages: usagesIn(readFileSync(env.GAUGE_LOG, "utf8")) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
