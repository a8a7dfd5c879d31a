import { setMaxListeners } from "node:events";
import type { Pool } from "./pool.ts";
import type { Search, Task } from "./search.ts";

/** What a task of a search that has ended is rejected with. */
export class SearchOver extends Error {}

/** What it costs to send a task and its result, in units of work. */
const WORK_PER_TASK = 2_000;

interface Job {
  readonly urgent: boolean;
  readonly lane: Lane;
  start(): Promise<void>;
  cancel(): void;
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
  running = 0;
  private urgencies = 0;
  private readonly waiting: Job[] = [];
  private readonly ending = new AbortController();

  constructor(
    private readonly pool: Pick<Pool, "run">,
    private readonly wake: () => void,
  ) {
    // Each running task listens, and there may be more than the ten at which Node suspects a leak.
    setMaxListeners(0, this.ending.signal);
  }

  /** Opens a lane, and gives the function that runs tasks in it. */
  lane(): Search["run"] {
    const lane = { work: 0 };
    return (task, input) => this.run(lane, task, input);
  }

  private run<Input, Output>(lane: Lane, task: Task<Input, Output>, input: Input): Promise<Output | undefined> {
    const { signal } = this.ending;
    return new Promise((resolve, reject) => {
      const cancel = () => reject(new SearchOver());
      if (signal.aborted) return cancel();
      const finish = (output: Output | undefined) => (signal.aborted ? cancel() : resolve(output));
      const spent = (work: number) => (lane.work += work + WORK_PER_TASK);
      const start = () => this.pool.run(task, input, { signal, spent }).then(finish, reject);
      this.waiting.push({ urgent: task.urgent ?? false, lane, start, cancel });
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
    this.running++;
    this.urgencies += Number(job.urgent);
    await job.start();
    this.urgencies -= Number(job.urgent);
    this.running--;
    this.served += performance.now() - since;
  }

  /** Drops the tasks that wait, and interrupts those that run. */
  close(): void {
    this.ending.abort();
    for (const job of this.waiting.splice(0)) job.cancel();
  }
}

/** Shares the workers between questions, so that each has an equal part of their time. */
export class Scheduler {
  private readonly queues: Queue[] = [];
  private running = 0;
  private woken = false;

  constructor(private readonly pool: Pick<Pool, "run" | "jobs">) {}

  open(): Queue {
    const queue = new Queue(this.pool, () => this.wake());
    this.queues.push(queue);
    return queue;
  }

  /**
   * Waits until the engines have reacted to the last result. So the check of what a task has found gets the worker that
   * the task leaves, and with one worker the order of a question's tasks never depends on timing.
   */
  private wake(): void {
    if (this.woken) return;
    this.woken = true;
    setImmediate(() => {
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
          a.queue.running - b.queue.running ||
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
