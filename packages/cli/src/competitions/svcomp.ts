import { join } from "node:path";
import { type ProveOptions, proveOn } from "@proofspace/api";
import { makeFolder, writeWhole } from "../files.ts";
import { headStart } from "../head-start.ts";
import { EXIT_CODES, interruption } from "../process.ts";
import { showResult } from "../text/result.ts";
import { styleFor } from "../text/style.ts";
import { readTask, type TaskFlags } from "./task.ts";
import { toGraphml, toYaml, witnessFor } from "./witness.ts";

const VERDICTS = { YES: "true", NO: "false(termination)", MAYBE: "unknown" } as const;

/** A termination task is free of undefined behaviour by the rules, so a proof that assumes memory safety counts. */
export async function svcomp(flags: TaskFlags, witnesses: string, options: ProveOptions): Promise<void> {
  const task = readTask(flags);
  if ("unsupported" in task) {
    process.exitCode = EXIT_CODES.MAYBE;
    process.stdout.write(`${VERDICTS.MAYBE}\n${task.unsupported}\n`);
    return;
  }
  makeFolder(witnesses);
  const result = await proveOn(headStart, task.file, { ...options, machine: task.dataModel, signal: interruption() });
  const head = result.properties.find((property) => property.answer === "NO")?.run.loop?.head;
  process.exitCode = EXIT_CODES[result.answer];
  process.stdout.write(showResult(result, styleFor({})).replace(result.answer, VERDICTS[result.answer]));
  if (!head) return;
  const witness = witnessFor(task, head);
  writeWhole(join(witnesses, "witness.graphml"), toGraphml(witness));
  writeWhole(join(witnesses, "witness.yml"), toYaml(witness));
}
