const BEATS = 0;
const PLUGIN = 1;
const ALLOWANCE = 2;
const INTERRUPTED = 3;

/** Memory that a running task shares with the pool, for a worker that is inside Z3 reads no messages. */
export class Heartbeat {
  private readonly cells: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(4 * Int32Array.BYTES_PER_ELEMENT)) {
    this.cells = new Int32Array(memory);
  }

  /** Changes while the task is alive. It is 0 until a worker has taken the task up. */
  get beats(): number {
    return Atomics.load(this.cells, BEATS);
  }

  beat(): void {
    Atomics.add(this.cells, BEATS, 1);
  }

  /** The loaded plug-in that has the turn, by its index, and the milliseconds that it may take. */
  get guest(): { readonly index: number; readonly allowance: number } | undefined {
    const index = Atomics.load(this.cells, PLUGIN) - 1;
    return index < 0 ? undefined : { index, allowance: Atomics.load(this.cells, ALLOWANCE) };
  }

  /** Runs `body` as the turn of a loaded plug-in, which is blamed if the worker hangs or dies meanwhile. */
  hosting<T>(index: number, allowance: number, body: () => T): T {
    this.beat();
    Atomics.store(this.cells, ALLOWANCE, allowance);
    Atomics.store(this.cells, PLUGIN, index + 1);
    try {
      return body();
    } finally {
      Atomics.store(this.cells, PLUGIN, 0);
      this.beat();
    }
  }

  get interrupted(): boolean {
    return Atomics.load(this.cells, INTERRUPTED) === 1;
  }

  /** Asks the task to end early, since nobody waits for its result. */
  interrupt(): void {
    Atomics.store(this.cells, INTERRUPTED, 1);
  }
}
