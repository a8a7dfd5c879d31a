import { type CompiledZ3, Solver, type Z3, type Z3Context } from "@proofspace/logic";
import type { Heartbeat } from "./heartbeat.ts";
import type { WorkerHost } from "./host.ts";

/** An instance of Z3 that is never used again once a call into it has crashed, for its memory may hold anything. */
export class GuardedZ3 implements Z3 {
  /** Why the instance is spoilt, if it is. */
  crash: string | undefined;

  constructor(private readonly z3: Z3) {}

  newContext(): Z3Context {
    const context = this.guarded(() => this.z3.newContext());
    return {
      evaluate: (commands) => this.guarded(() => context.evaluate(commands)),
      close: () => {
        if (this.crash === undefined) this.guarded(() => context.close());
      },
    };
  }

  private guarded<T>(call: () => T): T {
    if (this.crash !== undefined) throw new Error(this.crash);
    try {
      return call();
    } catch (error) {
      this.crash = `Z3 crashed (${error instanceof Error ? error.message : String(error)})`;
      throw new Error(this.crash);
    }
  }
}

/** Stands in for Z3 until it is loaded, which cannot happen within a task. A task that asks for it is run again. */
export class MissingZ3 implements Z3 {
  missed = false;

  newContext(): never {
    this.missed = true;
    throw new Error("Z3 is not loaded");
  }
}

/** Keeps a sound instance of Z3 at hand, and starts another after a crash. */
export class Z3Supply {
  private current: GuardedZ3 | undefined;

  constructor(private readonly host: Pick<WorkerHost, "startZ3">) {}

  async instance(compiled: CompiledZ3): Promise<GuardedZ3> {
    if (!this.current || this.current.crash !== undefined)
      this.current = new GuardedZ3(await this.host.startZ3(compiled));
    return this.current;
  }
}

/** A solver whose work is its task's sign of life, and the point at which the task can be interrupted. */
export class WatchedSolver extends Solver {
  constructor(
    private readonly watched: Z3,
    private readonly heartbeat: Heartbeat,
    queryWork?: number,
  ) {
    super(watched, queryWork);
  }

  override charge(work: number): void {
    this.heartbeat.beat();
    if (this.heartbeat.interrupted) throw new Error("the task was interrupted");
    // The task may have caught the first error.
    if (this.watched instanceof MissingZ3 && this.watched.missed) this.watched.newContext();
    super.charge(work);
  }
}
