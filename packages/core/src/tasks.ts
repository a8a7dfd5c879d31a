import type { Task } from "@proofspace/pool";
import { conformanceTask, waitTask } from "@proofspace/pool";
import { CONCURRENT_TASKS, clausesTask, relationsTask, sequentialTask } from "@proofspace/pruning";
import { blockingTask, endlessRunTask, probeTask, vacuityTask } from "@proofspace/refute";
import { subjectsTask } from "./buchi/goals.ts";
import { proveTask } from "./buchi/prove.ts";
import { sampleTask } from "./buchi/sample.ts";
import { trimRuleTask } from "./buchi/trim.ts";
import { checkTask } from "./check.ts";
import { inclusionTask } from "./lassos/inclusion.ts";
import { lassoTask } from "./lassos/prove.ts";

/** Every task that a worker can be asked to run. */
export const TASKS: readonly Task<never, unknown>[] = [
  //
  checkTask,
  probeTask,
  vacuityTask,
  blockingTask,
  subjectsTask,
  sampleTask,
  proveTask,
  trimRuleTask,
  inclusionTask,
  lassoTask,
  endlessRunTask,
  sequentialTask,
  relationsTask,
  clausesTask,
  waitTask,
  ...CONCURRENT_TASKS,
  conformanceTask,
];
