import type { Pool } from "./pool.ts";
import type { Search, Task } from "./search.ts";

/** What it costs to send a task and its result, in units of work. */
const WORK_PER_TASK = 2_000;

interface Job {
  readonly urgent: boolean;
  readonly lane: Lane;
  start(signal: AbortSignal): Promise<void>;
}

/** One engine's share of a queue. */
interface Lane {
  /** What its finished tasks have done. */
  work: number;
}

/** One question's tasks. The next is the oldest of the lane that has done least work, unless one is urgent. */
export class Queue {
  /** The milliseconds that its tasks have had of the workers. */
  served = 0;
  private urgencies = 0;
  private closed = false;
  private readonly waiting: Job[] = [];
  /** Each interrupts a task that runs. */
  readonly running = new Set<AbortController>();

  constructor(
    private readonly pool: Pick<Pool, "run">,
    private readonly wake: () => void,
  ) {}

  /** Opens a lane, and gives the function that runs tasks in it. */
  lane(): Search["run"] {
    const lane = { work: 0 };
    return (task, input) => this.run(lane, task, input);
  }

  private run<Input, Output>(lane: Lane, task: Task<Input, Output>, input: Input): Promise<Output | undefined> {
    return new Promise((resolve, reject) => {
      if (this.closed) return;
      const asked = performance.now();
      const finish = (output: Output | undefined) => void (this.closed || resolve(output));
      const spent = (work: number) => (lane.work += work + WORK_PER_TASK);
      const start = (signal: AbortSignal) => this.pool.run(task, input, { signal, asked, spent }).then(finish, reject);
      this.waiting.push({ urgent: task.urgent ?? false, lane, start });
      this.wake();
    });
  }

  get next(): Job | undefined {
    const [first] = this.waiting.toSorted((a, b) => Number(b.urgent) - Number(a.urgent) || a.lane.work - b.lane.work);
    // An urgent task is about to end the search. Others would only take the core on which V8 compiles its code.
    return first?.urgent || this.urgencies === 0 ? first : undefined;
  }

  async serve(job: Job): Promise<void> {
    this.waiting.splice(this.waiting.indexOf(job), 1);
    const since = performance.now();
    const interrupter = new AbortController();
    this.running.add(interrupter);
    this.urgencies += Number(job.urgent);
    await job.start(interrupter.signal);
    this.urgencies -= Number(job.urgent);
    this.running.delete(interrupter);
    this.served += performance.now() - since;
  }

  /** Drops the tasks that wait, and interrupts those that run. */
  close(): void {
    this.closed = true;
    this.waiting.length = 0;
    for (const interrupter of this.running) interrupter.abort();
  }
}

/** Shares the workers between questions, so that each has an equal part of their time. */
export class Scheduler {
  private readonly queues: Queue[] = [];
  private running = 0;
  private woken = false;

  constructor(private readonly pool: Pick<Pool, "run" | "jobs" | "defer">) {}

  open(): Queue {
    const queue = new Queue(this.pool, () => this.wake());
    this.queues.push(queue);
    return queue;
  }

  /** Resolves once the tasks that can start now are on their way to the workers. */
  dispatched(): Promise<void> {
    return new Promise((resolve) => this.pool.defer(resolve));
  }

  /**
   * Waits until the engines have reacted to the last result. So the check of what a task has found gets the worker that
   * the task leaves, and with one worker the order of a question's tasks never depends on timing.
   */
  private wake(): void {
    if (this.woken) return;
    this.woken = true;
    this.pool.defer(() => {
      this.woken = false;
      while (this.running < this.pool.jobs && this.startNext());
    });
  }

  private startNext(): boolean {
    const [neediest] = this.queues
      .flatMap((queue) => (queue.next ? [{ queue, job: queue.next }] : []))
      .sort(
        (a, b) =>
          Number(b.job.urgent) - Number(a.job.urgent) ||
          a.queue.running.size - b.queue.running.size ||
          a.queue.served - b.queue.served,
      );
    if (!neediest) return false;
    this.running++;
    void neediest.queue.serve(neediest.job).then(() => {
      this.running--;
      this.wake();
    });
    return true;
  }
}
