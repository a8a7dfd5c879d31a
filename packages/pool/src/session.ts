import { type CompiledZ3, Solver, startZ3, type Z3, type Z3Context } from "@proofspace/logic";
import type { Heartbeat } from "./heartbeat.ts";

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

/** Keeps a sound instance of Z3 at hand, and starts another after a crash. */
export class Z3Supply {
  private deliver: (compiled: CompiledZ3) => void = () => {};
  // Z3's JavaScript half loads at once, while its WebAssembly is still being compiled.
  private current = Z3Supply.start(new Promise((resolve) => (this.deliver = resolve)));

  constructor() {
    // A failure to start is told to the first task that needs the instance.
    this.current.catch(() => {});
  }

  private static async start(compiled: CompiledZ3 | Promise<CompiledZ3>): Promise<GuardedZ3> {
    return new GuardedZ3(await startZ3(compiled));
  }

  async instance(compiled: CompiledZ3): Promise<GuardedZ3> {
    this.deliver(compiled);
    if ((await this.current).crash !== undefined) this.current = Z3Supply.start(compiled);
    return this.current;
  }
}

/** A solver whose work is its task's sign of life, and the point at which the task can be interrupted. */
export class WatchedSolver extends Solver {
  constructor(
    z3: Z3,
    private readonly heartbeat: Heartbeat,
    queryWork?: number,
  ) {
    super(z3, queryWork);
  }

  override charge(work: number): void {
    this.heartbeat.beat();
    if (this.heartbeat.interrupted) throw new Error("the task was interrupted");
    super.charge(work);
  }
}
