import { memo, type Z3 } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { BUILT_IN_PLUGINS, type Plugin, Portfolio, type PortfolioObserver } from "@proofspace/ranking";
import { Heartbeat } from "./heartbeat.ts";
import type { WorkerHost } from "./host.ts";
import { host } from "./plugins/host.ts";
import { loadPlugins, PluginError } from "./plugins/load.ts";
import type { Guest } from "./plugins/tools.ts";
import type { Order, PluginFault, PluginUse, Reply, WorkerSetup } from "./protocol.ts";
import type { Task } from "./search.ts";
import { type GuardedZ3, MissingZ3, WatchedSolver, Z3Supply } from "./session.ts";

/** What the plug-ins did during one task. */
class Ledger implements PortfolioObserver {
  readonly uses = new Map<string, PluginUse>();
  readonly faults: PluginFault[] = [];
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
  private readonly z3: Z3Supply;
  /** Loaded plug-ins have an instance to themselves, so nothing that they do to Z3 reaches the checker. */
  private readonly guestZ3: Z3Supply | undefined;

  constructor(
    private readonly platform: WorkerHost,
    private readonly tasks: readonly Task<never, unknown>[],
    private readonly guests: readonly Guest[],
  ) {
    this.z3 = new Z3Supply(platform);
    this.guestZ3 = guests.length > 0 ? new Z3Supply(platform) : undefined;
  }

  async serve(order: Order): Promise<Reply> {
    const heartbeat = new Heartbeat(order.heartbeat);
    const missing = new MissingZ3();
    let z3: GuardedZ3 | undefined;
    let plugins: Plugin[];
    try {
      z3 = order.z3 && (await this.z3.instance(order.z3));
      plugins = await this.pluginsFor(order, heartbeat);
    } catch (error) {
      return { kind: "unfit", cause: String(error) };
    }
    const reply = this.perform(order, heartbeat, z3 ?? missing, plugins);
    // The task may have caught the error and gone on, so its output counts for nothing.
    if (missing.missed) return { kind: "needs Z3" };
    return z3?.crash === undefined ? reply : { kind: "failed", cause: z3.crash };
  }

  private async pluginsFor(order: Order, heartbeat: Heartbeat): Promise<Plugin[]> {
    const z3 = order.z3 && (await this.guestZ3?.instance(order.z3));
    const hosted = this.guests.flatMap((guest, index) =>
      z3 ? host(guest, z3, (allowance, turn) => heartbeat.hosting(index, allowance, turn)) : [],
    );
    const available = [...hosted, ...BUILT_IN_PLUGINS];
    return order.plugins.flatMap((name) => available.filter((plugin) => plugin.name === name));
  }

  private inputOf({ input, question }: Order): unknown {
    if (!question) return input;
    return {
      ...(input as object),
      question: memo(this.questions, question.id, () => this.platform.unpack(question.packed)),
    };
  }

  private perform(order: Order, heartbeat: Heartbeat, z3: Z3, plugins: readonly Plugin[]): Reply {
    const task = this.tasks.find(({ name }) => name === order.task);
    if (!task) return { kind: "failed", cause: "no worker knows it" };
    const solver = new WatchedSolver(z3, heartbeat, task.queryWork);
    const ledger = new Ledger();
    heartbeat.beat();
    try {
      const output = task.run(this.inputOf(order) as never, {
        solver,
        plugins: new Portfolio(plugins, solver, ledger),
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
export async function serveOrders(
  platform: WorkerHost,
  tasks: readonly Task<never, unknown>[],
  { modules }: WorkerSetup,
): Promise<(order: Order) => Promise<Reply>> {
  try {
    const workshop = new Workshop(platform, tasks, await loadPlugins(modules));
    return (order) => workshop.serve(order);
  } catch (error) {
    if (!(error instanceof PluginError)) throw error;
    const cause = `a worker cannot use the plug-in ${decodeURIComponent(new URL(error.module).pathname)}: ${error.message}`;
    return async () => ({ kind: "unfit", cause });
  }
}
