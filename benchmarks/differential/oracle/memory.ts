import { type Choose, IMPOSSIBLE } from "./choices.ts";
import { Control, type Point } from "./control.ts";
import type { Declaration, Source, Unit } from "./source.ts";
import { between, type Rounding } from "./values.ts";

/** A value that is missing is arbitrary, and is chosen when it is first read. */
export interface State {
  readonly values: readonly (number | undefined)[];
  readonly points: readonly (Point | undefined)[];
}

/** A variable of one thread, a global, or a cell. */
export interface Slot {
  readonly index: number;
  readonly declaration: Declaration;
}

/** The values that stand for all integers. */
const SAMPLES = [0, 1, 2, 3, -1, -2];

/** A program with so many threads of each kind. */
export class Instance {
  /** Whether some values of a choice have been left out. */
  sampled = false;
  readonly control: Control;
  /** The kind of each thread. */
  readonly kinds: readonly number[];
  private readonly slots = new Map<Declaration, Map<number, Slot>>();
  private size = 0;

  constructor(
    readonly source: Source,
    counts: readonly number[],
    readonly round: Rounding = Math.floor,
  ) {
    this.control = new Control(source);
    this.kinds = counts.flatMap((count, kind) => between(1, count).map(() => kind));
  }

  threadsOf(kind?: string): number[] {
    return [...this.kinds.keys()].filter((thread) => !kind || this.unitOf(thread)?.name === `thread ${kind}`);
  }

  unitOf(thread: number): Unit | undefined {
    return this.source.kinds[this.kinds[thread] ?? -1];
  }

  declarationOf(name: string, unit?: Unit): Declaration | undefined {
    const isIt = (declaration: Declaration) => declaration.name === name;
    return unit?.locals.find(isIt) ?? this.source.shared.find(isIt);
  }

  /** `which` is the index of a cell, the thread of a local, and otherwise 0. */
  slot(declaration: Declaration, which: number): Slot {
    const slots = this.slots.get(declaration) ?? new Map<number, Slot>();
    const slot = slots.get(which) ?? { index: this.size++, declaration };
    this.slots.set(declaration, slots.set(which, slot));
    return slot;
  }

  domain(type: string): readonly number[] {
    const size = this.source.sizes.get(type);
    this.sampled ||= !size;
    return size ? between(0, size - 1) : SAMPLES.filter((value) => value >= 0 || type === "int");
  }
}

/** The values during one step, whose writes can be undone. */
export class Memory {
  private readonly before: (number | undefined)[];
  values: (number | undefined)[];

  constructor(
    readonly instance: Instance,
    readonly choose: Choose,
    readonly state: State,
  ) {
    this.before = [...state.values];
    this.values = [...state.values];
  }

  read({ index, declaration }: Slot, initial = () => this.choose(this.instance.domain(declaration.type))): number {
    if (this.values[index] === undefined) this.values[index] = this.before[index] = initial();
    return this.values[index];
  }

  /** A `byte` is C's `unsigned char`. */
  write({ index, declaration: { type } }: Slot, value: number): void {
    if (type === "nat" && value < 0) throw IMPOSSIBLE;
    this.values[index] = type === "byte" ? value & 255 : value;
  }

  undo(): void {
    this.values = this.before;
  }
}
