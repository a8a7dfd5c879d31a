import { Piscina } from "piscina";
import type { Heartbeat } from "./heartbeat.ts";
import type { Order, Reply, WorkerSetup } from "./protocol.ts";

const TICK_MS = 250;
/** piscina keeps a task waiting for ever if the worker that it has started for it dies or hangs while it loads. */
const START_MS = 30_000;
/** Workers beyond these start only when tasks wait for them. */
const EAGER_WORKERS = 2;

/** The worker died, or was killed because it showed no sign of life. */
export interface Loss {
  readonly kind: "hung" | "died";
  readonly cause: string;
}

/** The piscina pool, with a watchdog. It ends with the thread that made it. */
export class Workers {
  private readonly piscina: Piscina<Order, Reply>;
  private lastDeath = "";

  constructor(filename: string, jobs: number, workerData: WorkerSetup) {
    this.piscina = new Piscina({
      filename,
      workerData,
      minThreads: Math.min(jobs, EAGER_WORKERS),
      maxThreads: jobs,
      idleTimeout: Number.POSITIVE_INFINITY,
      recordTiming: false,
      resourceLimits: { stackSizeMb: 16 },
    });
    // A worker that dies between tasks takes nothing with it, and piscina replaces it.
    this.piscina.on("error", (error) => (this.lastDeath = ` (${String(error)})`));
  }

  /** `patience` is how many milliseconds the task may go without a beat. */
  async run(order: Order, heartbeat: Heartbeat, patience: number): Promise<Reply | Loss> {
    const killer = new AbortController();
    let [beats, silence] = [0, 0];
    // Silence is counted in ticks, so a process that was suspended does not take its workers for hung.
    const watchdog = setInterval(() => {
      silence = heartbeat.beats === beats ? silence + TICK_MS : 0;
      beats = heartbeat.beats;
      if (silence >= (beats === 0 ? START_MS : (heartbeat.guest?.allowance ?? patience))) killer.abort();
    }, TICK_MS);
    try {
      return await this.piscina.run(order, { signal: killer.signal });
    } catch (error) {
      if (killer.signal.aborted && beats === 0) return { kind: "unfit", cause: `no worker started${this.lastDeath}` };
      if (killer.signal.aborted) return { kind: "hung", cause: `it hung for ${silence / 1000} s` };
      return { kind: "died", cause: `its worker died (${error instanceof Error ? error.message : String(error)})` };
    } finally {
      clearInterval(watchdog);
    }
  }
}
