// The views that have been seen, grouped by their threads' positions. Each group keeps them by view, to find the literals
// that tell one apart from all, and by literal, to test a set of literals against 32 views at once.
import { at, memo, range } from "@proofspace/logic";
import { bitsOf, mix, type View, type Viewer } from "./views.ts";

export class Group {
  count = 0;
  rows = new Int32Array(0);
  private readonly blocks: Int32Array[] = [];

  add(view: View, bits: readonly number[]): void {
    if ((this.count + 1) * view.length > this.rows.length) {
      const rows = new Int32Array(2 * (this.count + 2) * view.length);
      rows.set(this.rows);
      this.rows = rows;
    }
    this.rows.set(view, this.count * view.length);
    const block = this.blocks[this.count >> 5] ?? new Int32Array(32 * view.length);
    this.blocks[this.count >> 5] = block;
    const own = 1 << (this.count++ & 31);
    for (const bit of bits) block[bit] = (block[bit] as number) | own;
  }

  /** Whether some view has all these literals. */
  shows(literals: readonly number[]): boolean {
    for (const block of this.blocks) {
      let views = -1;
      for (let index = 0; index < literals.length && views !== 0; index++)
        views &= block[literals[index] as number] as number;
      if (views !== 0) return true;
    }
    return false;
  }
}

/** The views of so many threads. */
export class Table {
  count = 0;
  /** How many views have each literal. */
  readonly frequencies: Int32Array;
  readonly groups = new Map<number, Group>();

  constructor(
    width: number,
    private readonly positions: number,
  ) {
    this.frequencies = new Int32Array(32 * width);
  }

  keyOf(positions: readonly number[]): number {
    return positions.reduce((key, position) => key * this.positions + position, 0);
  }

  keysOf(sets: readonly (readonly number[])[]): number[] {
    return sets.reduce<number[]>(
      (keys, set) => keys.flatMap((key) => set.map((position) => key * this.positions + position)),
      [0],
    );
  }

  add(positions: readonly number[], view: View): void {
    const bits = bitsOf(view);
    memo(this.groups, this.keyOf(positions), () => new Group()).add(view, bits);
    for (const bit of bits) this.frequencies[bit] = (this.frequencies[bit] as number) + 1;
    this.count++;
  }
}

/** Every list of `size` distinct numbers below `bound`. */
export function arrangements(bound: number, size: number): number[][] {
  if (size === 0) return [[]];
  return arrangements(bound, size - 1).flatMap((list) =>
    range(bound)
      .filter((next) => !list.includes(next))
      .map((next) => [...list, next]),
  );
}

export class Samples {
  /** For one thread, two and so on. */
  readonly tables: readonly Table[];
  /** Hashes. Two views that share one cost a sample, which can only spoil a guess. */
  private readonly known = new Set<number>();
  private readonly subsets = new Map<number, number[][]>();
  private readonly orders: readonly number[][][];

  constructor(
    readonly viewer: Viewer,
    readonly arity: number,
  ) {
    this.tables = range(arity, 1).map((size) => new Table(viewer.width(size), viewer.system.places.length));
    this.orders = range(arity, 1).map((size) => arrangements(size, size));
  }

  get size(): number {
    return this.tables.reduce((total, { count }) => total + count, 0);
  }

  private subsetsOf(threads: number): number[][] {
    const isRising = (list: readonly number[]) =>
      list.every((thread, index) => index === 0 || thread > at(list, index - 1));
    return memo(this.subsets, threads, () =>
      range(this.arity, 1).flatMap((size) => arrangements(threads, size).filter(isRising)),
    );
  }

  private add(threads: readonly number[], isForced = false): void {
    const { viewer } = this;
    for (const order of at(this.orders, threads.length - 1)) {
      const arranged = order.map((index) => at(threads, index));
      const hash = mix(viewer.hash(arranged), threads.length) >> 1;
      if (!isForced && this.known.has(hash) && order.some((index, place) => index !== place)) continue;
      this.known.add(hash);
      at(this.tables, threads.length - 1).add(
        arranged.map((thread) => viewer.positionOf(thread)),
        viewer.view(arranged),
      );
    }
  }

  /** Takes in the views of the threads that the viewer looks at. Gives how many were new. */
  record(threads: number): number {
    let added = 0;
    for (const subset of this.subsetsOf(threads)) {
      if (this.known.has(mix(this.viewer.hash(subset), subset.length) >> 1)) continue;
      this.add(subset);
      added++;
    }
    return added;
  }

  /** Whether some sample at these sets of positions has all the literals. */
  break({
    at: sets,
    literals,
  }: {
    readonly at: readonly (readonly number[])[];
    readonly literals: readonly number[];
  }): boolean {
    const table = at(this.tables, sets.length - 1);
    return table.keysOf(sets).some((key) => table.groups.get(key)?.shows(literals));
  }

  /** Takes in the views, though their hashes be known. */
  force(threads: number): void {
    for (const subset of this.subsetsOf(threads)) this.add(subset, true);
  }
}
