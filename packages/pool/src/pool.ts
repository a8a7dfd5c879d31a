import { type CompiledZ3, memo } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { Heartbeat } from "./heartbeat.ts";
import type { Host } from "./host.ts";
import type { Errand, Response } from "./plugins/calls.ts";
import type { Lineup, PluginUse, SharedQuestion } from "./protocol.ts";
import type { Task } from "./search.ts";
import { Workers } from "./workers.ts";

const DEFAULT_PATIENCE_MS = 10_000;
const WORK_PER_MS = 1000;

export interface PoolOptions {
  readonly host: Host;
  readonly jobs: number;
  readonly lineup: Lineup;
  /** Carries out a task's errand. `wanted` says whether the task still waits. */
  serve(errand: Errand, wanted: () => boolean): Promise<Response>;
  /** A task was given up. */
  warn(text: string): void;
  /** A worker cannot start, so the run has to end. */
  abandon(cause: string): void;
  /** A plug-in misbehaved. */
  blame(plugin: string, cause: string): void;
}

/** Who waits for a task. It may interrupt the task, and is told how much work that did. */
export interface Owner {
  readonly signal: AbortSignal;
  /** When it asked for the task. */
  readonly asked: number;
  spent(work: number): void;
}

/** Runs tasks on workers, and keeps whatever goes wrong there from going further. The caller limits how many at once. */
export class Pool {
  readonly jobs: number;
  private readonly name = crypto.randomUUID();
  private readonly workers: Workers;
  private readonly questions = new Map<unknown, SharedQuestion>();
  private readonly totals = new Map<string, PluginUse>();
  private compiling: Promise<void> | undefined;
  private z3: CompiledZ3 | undefined;

  constructor(private readonly options: PoolOptions) {
    this.jobs = options.jobs;
    this.workers = new Workers(options.host.startThreads(options.jobs), options.host);
  }

  defer(callback: () => void): void {
    this.options.host.defer(callback);
  }

  private loadZ3(): Promise<void> {
    this.compiling ??= this.options.host.compileZ3().then((z3) => {
      this.z3 = z3;
    });
    return this.compiling;
  }

  /** What each plug-in has done so far. */
  get uses(): PluginUse[] {
    return [...this.totals.values()];
  }

  /** The task's output, or undefined if it failed, hung, lost its worker or was interrupted. */
  async run<Input, Output>(task: Task<Input, Output>, input: Input, owner?: Owner): Promise<Output | undefined> {
    const signal = owner?.signal;
    const { lineup } = this.options;
    // A task that found Z3 missing would start again, and ask the user's plug-ins twice.
    if (lineup.guests.length > 0) await this.loadZ3();
    const { z3 } = this;
    if (signal?.aborted) return undefined;
    const heartbeat = new Heartbeat();
    const interrupt = () => heartbeat.interrupt();
    signal?.addEventListener("abort", interrupt);
    const line = this.openLine(heartbeat, owner);
    const order = { task: task.name, ...this.pack(input), lineup, line: line?.end, z3, heartbeat: heartbeat.memory };
    const since = performance.now();
    const reply = await this.workers.run(order, heartbeat, task.patience ?? DEFAULT_PATIENCE_MS);
    signal?.removeEventListener("abort", interrupt);
    line?.close();
    if (reply.kind === "needs Z3") {
      if (!signal?.aborted) await this.loadZ3();
      return this.run(task, input, owner);
    }
    const work = reply.kind === "done" ? reply.work : 0;
    owner?.spent(work);
    const asked = owner?.asked ?? since;
    this.options.host.profile?.({ task: task.name, asked, since, until: performance.now(), work });

    if (reply.kind === "unfit") this.options.abandon(reply.cause);
    if (signal?.aborted) return undefined;
    if (reply.kind !== "done") {
      this.options.warn(`the task "${task.name}" was given up: ${reply.cause}`);
      return undefined;
    }
    for (const use of reply.uses) this.count(use);
    for (const { plugin, cause } of reply.faults) this.options.blame(plugin, cause);
    return reply.output as Output;
  }

  private openLine(heartbeat: Heartbeat, owner: Owner | undefined) {
    const { host, lineup, serve, blame } = this.options;
    if (lineup.guests.length === 0 && !lineup.exported) return undefined;
    return host.openLine?.(async (errand) => {
      const { fault, lost = 0, ...response } = await serve(errand, () => !heartbeat.interrupted);
      // The task may be interrupted before it can tell of the fault. Its engine pays for the time, and no other.
      if (fault !== undefined && "plugin" in errand) blame(errand.plugin, fault);
      owner?.spent(lost * WORK_PER_MS);
      return response;
    });
  }

  private pack(input: unknown): { readonly input: unknown; readonly question?: SharedQuestion } {
    if (typeof input !== "object" || input === null || !("question" in input)) return { input };
    const { question, ...rest } = input;
    const share = () => ({
      pool: this.name,
      id: this.questions.size,
      packed: this.options.host.pack(question as Question),
    });
    return { input: rest, question: memo(this.questions, question, share) };
  }

  private count({ name, calls, seconds }: PluginUse): void {
    const total = this.totals.get(name) ?? { calls: 0, seconds: 0 };
    this.totals.set(name, { name, calls: total.calls + calls, seconds: total.seconds + seconds });
  }
}
