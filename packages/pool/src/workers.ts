import type { Heartbeat } from "./heartbeat.ts";
import type { Host, Threads } from "./host.ts";
import type { Order, Reply } from "./protocol.ts";

const TICK_MS = 250;
/** An order may wait for ever if the worker that was started for it dies or hangs while it loads. */
const START_MS = 30_000;
/** A tick counts for at least this much, so that a worker that is blocked, and takes no time, is found out too. */
const LEAST_TICK_MS = TICK_MS / 50;

/** The worker died, or was killed because it showed no sign of life. */
export interface Loss {
  readonly kind: "hung" | "died";
  readonly cause: string;
}

/** The host's threads, with a watchdog. It counts processor time, so a loaded machine makes no worker look hung. */
export class Workers {
  private running = 0;

  constructor(
    private readonly threads: Threads,
    private readonly host: Pick<Host, "cpuTime">,
  ) {}

  /** Gives a function that tells, at each tick, one running task's share of the processor time since the last. */
  private stopwatch(): () => number {
    let last = this.host.cpuTime?.() ?? 0;
    return () => {
      const before = last;
      last = this.host.cpuTime?.() ?? last + TICK_MS * this.running;
      return Math.min(TICK_MS, Math.max(LEAST_TICK_MS, (last - before) / this.running));
    };
  }

  /** `patience` is how many milliseconds the task may compute without a beat. */
  async run(order: Order, heartbeat: Heartbeat, patience: number): Promise<Reply | Loss> {
    const killer = new AbortController();
    const lap = this.stopwatch();
    let [beats, silence] = [0, 0];
    const watchdog = setInterval(() => {
      const share = lap();
      const mayBeBlocked = beats === 0 && this.threads.lastDeath !== undefined;
      silence = heartbeat.beats === beats ? silence + (mayBeBlocked ? TICK_MS : share) : 0;
      beats = heartbeat.beats;
      if (silence >= (beats === 0 ? START_MS : patience)) killer.abort();
    }, TICK_MS);
    this.running++;
    try {
      return await this.threads.run(order, killer.signal);
    } catch (error) {
      const { lastDeath } = this.threads;
      if (!killer.signal.aborted) {
        return { kind: "died", cause: `its worker died (${error instanceof Error ? error.message : String(error)})` };
      }
      if (beats === 0) return { kind: "unfit", cause: `no worker started${lastDeath ? ` (${lastDeath})` : ""}` };
      return { kind: "hung", cause: `it hung for ${Math.round(silence / 1000)} s` };
    } finally {
      this.running--;
      clearInterval(watchdog);
    }
  }
}
