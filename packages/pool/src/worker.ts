import { memo, type Solver, type Z3 } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { BUILT_IN_PLUGINS, Portfolio, type PortfolioObserver } from "@proofspace/ranking";
import { Heartbeat } from "./heartbeat.ts";
import type { WorkerHost } from "./host.ts";
import type { Errand } from "./plugins/calls.ts";
import { remotePlugin } from "./plugins/remote.ts";
import { toAri } from "./plugins/scripts.ts";
import type { Order, PluginFault, PluginUse, Reply } from "./protocol.ts";
import type { Task } from "./search.ts";
import { type GuardedZ3, MissingZ3, WatchedSolver, Z3Supply } from "./session.ts";

/** What the plug-ins did during one task. */
class Ledger implements PortfolioObserver {
  readonly uses = new Map<string, PluginUse>();
  readonly faults: PluginFault[] = [];
  posed: PortfolioObserver["posed"];
  private since = 0;

  started(): void {
    this.since = performance.now();
  }

  finished(name: string): void {
    const { calls = 0, seconds = 0 } = this.uses.get(name) ?? {};
    this.uses.set(name, { name, calls: calls + 1, seconds: seconds + (performance.now() - this.since) / 1000 });
  }

  faulted(plugin: string, cause: string): void {
    this.faults.push({ plugin, cause });
  }
}

/** What one worker keeps from task to task. None of it can change a task's result. */
class Workshop {
  private readonly questions = new Map<number, Question>();
  private pool: string | undefined;
  private readonly z3: Z3Supply;

  constructor(
    private readonly platform: WorkerHost,
    private readonly tasks: readonly Task<never, unknown>[],
  ) {
    this.z3 = new Z3Supply(platform);
  }

  async serve(order: Order): Promise<Reply> {
    const heartbeat = new Heartbeat(order.heartbeat);
    const missing = new MissingZ3();
    let z3: GuardedZ3 | undefined;
    try {
      z3 = order.z3 && (await this.z3.instance(order.z3));
    } catch (error) {
      return { kind: "unfit", cause: String(error) };
    }
    const reply = this.perform(order, heartbeat, z3 ?? missing);
    // The task may have caught the error and gone on, so its output counts for nothing.
    if (missing.missed) return { kind: "needs Z3" };
    return z3?.crash === undefined ? reply : { kind: "failed", cause: z3.crash };
  }

  private portfolioFor({ lineup, line }: Order, solver: Solver, z3: Z3, ledger: Ledger): Portfolio {
    const send = (errand: Errand) => this.platform.sendErrand?.(line, errand, () => solver.charge(0)) ?? {};
    const available = [...lineup.guests.map((profile) => remotePlugin(profile, z3, send)), ...BUILT_IN_PLUGINS];
    const plugins = lineup.names.flatMap((name) => available.filter((plugin) => plugin.name === name));
    if (lineup.exported) ledger.posed = (problem) => send({ script: toAri(problem) });
    return new Portfolio(plugins, solver, ledger, lineup.exclusive);
  }

  private inputOf({ input, question }: Order): unknown {
    if (!question) return input;
    if (question.pool !== this.pool) this.questions.clear();
    this.pool = question.pool;
    return {
      ...(input as object),
      question: memo(this.questions, question.id, () => this.platform.unpack(question.packed)),
    };
  }

  private perform(order: Order, heartbeat: Heartbeat, z3: Z3): Reply {
    const task = this.tasks.find(({ name }) => name === order.task);
    if (!task) return { kind: "failed", cause: "no worker knows it" };
    const solver = new WatchedSolver(z3, heartbeat, task.queryWork);
    const ledger = new Ledger();
    heartbeat.beat();
    try {
      const output = task.run(this.inputOf(order) as never, {
        solver,
        plugins: this.portfolioFor(order, solver, z3, ledger),
      });
      return { kind: "done", output, work: solver.work, uses: [...ledger.uses.values()], faults: ledger.faults };
    } catch (error) {
      return { kind: "failed", cause: String(error) };
    } finally {
      solver.close();
    }
  }
}

/** Makes the function that serves one worker's orders. */
export function serveOrders(
  platform: WorkerHost,
  tasks: readonly Task<never, unknown>[],
): (order: Order) => Promise<Reply> {
  const workshop = new Workshop(platform, tasks);
  return (order) => workshop.serve(order);
}
