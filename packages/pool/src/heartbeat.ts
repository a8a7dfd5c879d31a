const BEATS = 0;
const INTERRUPTED = 1;

/** Memory that a running task shares with the pool, for a worker that is inside Z3 reads no messages. */
export class Heartbeat {
  private readonly cells: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT)) {
    this.cells = new Int32Array(memory);
  }

  /** Changes while the task is alive. It is 0 until a worker has taken the task up. */
  get beats(): number {
    return Atomics.load(this.cells, BEATS);
  }

  beat(): void {
    Atomics.add(this.cells, BEATS, 1);
  }

  get interrupted(): boolean {
    return Atomics.load(this.cells, INTERRUPTED) === 1;
  }

  /** Asks the task to end early, since nobody waits for its result. */
  interrupt(): void {
    Atomics.store(this.cells, INTERRUPTED, 1);
  }
}
