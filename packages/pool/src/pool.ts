import { channel } from "node:diagnostics_channel";
import { serialize } from "node:v8";
import { type CompiledZ3, compileZ3, memo } from "@proofspace/logic";
import { Heartbeat } from "./heartbeat.ts";
import type { PluginUse, SharedQuestion } from "./protocol.ts";
import type { Task } from "./search.ts";
import { Workers } from "./workers.ts";

const DEFAULT_PATIENCE_MS = 10_000;
/** Tells a profiler of each task as it ends. */
const TASK_CHANNEL = "proofspace:task";

export interface PoolOptions {
  /** The module that piscina runs. Its default export is what `serveOrders` gives. */
  readonly workerFile: string;
  readonly jobs: number;
  /** Z3's WebAssembly. */
  readonly z3: Promise<Uint8Array>;
  /** The URLs of the user's plug-in modules, and the names of the plug-ins in them, in order. */
  readonly modules: readonly string[];
  readonly guests: readonly string[];
  /** The plug-ins to ask, in order. */
  readonly plugins: readonly string[];
  /** A task was given up. */
  warn(text: string): void;
  /** A worker cannot start, so the run has to end. */
  abandon(cause: string): void;
  /** A plug-in misbehaved. If it hung or ended its worker, it is `dismissed` for the rest of the run. */
  blame(plugin: string, cause: string, dismissed: boolean): void;
}

/** Who waits for a task. It may interrupt the task, and is told how much work that did. */
export interface Owner {
  readonly signal: AbortSignal;
  spent(work: number): void;
}

/** Runs tasks on workers, and keeps whatever goes wrong there from going further. The caller limits how many at once. */
export class Pool {
  readonly jobs: number;
  private readonly workers: Workers;
  private readonly questions = new Map<unknown, SharedQuestion>();
  private readonly totals = new Map<string, PluginUse>();
  private readonly z3: Promise<CompiledZ3>;
  private plugins: readonly string[];

  constructor(private readonly options: PoolOptions) {
    this.jobs = options.jobs;
    this.plugins = options.plugins;
    this.workers = new Workers(options.workerFile, options.jobs, { modules: options.modules });
    // Compiling holds this thread up, so the workers are started first. They then share the machine code.
    this.z3 = compileZ3(options.z3);
  }

  /** What each plug-in has done so far. */
  get uses(): PluginUse[] {
    return [...this.totals.values()];
  }

  /** The task's output, or undefined if it failed, hung, lost its worker or was interrupted. */
  async run<Input, Output>(task: Task<Input, Output>, input: Input, owner?: Owner): Promise<Output | undefined> {
    const signal = owner?.signal;
    const z3 = await this.z3;
    if (signal?.aborted) return undefined;
    const heartbeat = new Heartbeat();
    const interrupt = () => heartbeat.interrupt();
    signal?.addEventListener("abort", interrupt);
    const order = { task: task.name, ...this.pack(input), plugins: this.plugins, z3, heartbeat: heartbeat.memory };
    const since = performance.now();
    const reply = await this.workers.run(order, heartbeat, task.patience ?? DEFAULT_PATIENCE_MS);
    const work = reply.kind === "done" ? reply.work : 0;
    owner?.spent(work);
    channel(TASK_CHANNEL).publish({ task: task.name, since, until: performance.now(), work });
    signal?.removeEventListener("abort", interrupt);

    if (reply.kind === "unfit") this.options.abandon(reply.cause);
    const culprit = heartbeat.guest && this.options.guests[heartbeat.guest.index];
    if (reply.kind !== "done" && culprit !== undefined) {
      this.dismiss(culprit, reply.cause);
      return this.run(task, input, owner);
    }
    if (signal?.aborted) return undefined;
    if (reply.kind !== "done") {
      this.options.warn(`the task "${task.name}" was given up: ${reply.cause}`);
      return undefined;
    }
    for (const use of reply.uses) this.count(use);
    for (const { plugin, cause } of reply.faults) this.options.blame(plugin, cause, false);
    return reply.output as Output;
  }

  private pack(input: unknown): { readonly input: unknown; readonly question?: SharedQuestion } {
    if (typeof input !== "object" || input === null || !("question" in input)) return { input };
    const { question, ...rest } = input;
    const share = () => {
      const serialised = serialize(question);
      const bytes = new Uint8Array(new SharedArrayBuffer(serialised.length));
      bytes.set(serialised);
      return { id: this.questions.size, bytes };
    };
    return { input: rest, question: memo(this.questions, question, share) };
  }

  private count({ name, calls, seconds }: PluginUse): void {
    const total = this.totals.get(name) ?? { calls: 0, seconds: 0 };
    this.totals.set(name, { name, calls: total.calls + calls, seconds: total.seconds + seconds });
  }

  private dismiss(plugin: string, cause: string): void {
    if (this.plugins.includes(plugin)) this.options.blame(plugin, cause, true);
    this.plugins = this.plugins.filter((name) => name !== plugin);
  }
}
