import { Unsupported } from "../../errors.ts";
import type { Address, Edge, Graph } from "../graph/edges.ts";
import { liveness } from "../graph/slice.ts";
import type { Context } from "../lower/context.ts";
import { CUTPOINT } from "./state.ts";

/** How much of a state is kept apart from others. Any choice gives a graph that has every run of the program. */
export interface Precision {
  /** Whether lists, trees, arrays and recursive calls are summarised. If not, they are followed exactly, up to the limits. */
  readonly summarises: boolean;
  /** Whether the integers in a list are related to those of the next node. */
  readonly contents: boolean;
  /** How many states of one location and shape may differ in their constants. Further ones share a node. */
  readonly variants: number;
  /** The most nodes for one location. */
  readonly width: number;
  /** The most offsets that are tried for an index, and the most recursive calls on the stack. */
  readonly depth: number;
  /** In edges taken and values copied. */
  readonly work: number;
}

/** The bytes of one kind of object that an address of the program has touched. */
type Touched = Map<string, { low: number; high: number }>;

/** What all paths of one reading share. */
export class Setting {
  work = 0;
  /** For each edge and kind of object, the offsets at which it has made an access. */
  readonly offsets = new Map<Edge, Map<string, Set<number>>>();
  /** The kinds of object that are indexed, each with the edges that index it. */
  readonly arrays = new Map<string, Set<Edge>>();
  readonly touched = new Map<Address, Touched>();
  readonly isLive: (location: number, name: string) => boolean;
  readonly offsetNames: ReadonlySet<string | undefined>;

  constructor(
    readonly c: Context,
    readonly graph: Graph,
    readonly precision: Precision,
  ) {
    const isLive = liveness(graph);
    this.isLive = (location, name) => name.startsWith("#") || isLive(location, name);
    this.offsetNames = new Set(c.variables.pointers.values());
    for (const address of c.races.flat(2)) this.touched.set(address, new Map());
  }

  isBase(name: string): boolean {
    return this.c.variables.pointers.has(name) || name.startsWith(CUTPOINT);
  }

  refuse(construct: string): never {
    throw new Unsupported(construct, this.c.flow.position);
  }

  /** Notes an access, if its order against another is open. */
  touch(address: Address, kind: string, low: number, high: number): void {
    const kinds = this.touched.get(address);
    const old = kinds?.get(kind);
    kinds?.set(kind, { low: Math.min(low, old?.low ?? low), high: Math.max(high, old?.high ?? high) });
  }

  /** Operands were evaluated from left to right. That stands for every order if their accesses have never met. */
  checkRaces(): void {
    const spans = (addresses: readonly Address[]) => addresses.flatMap((each) => [...(this.touched.get(each) ?? [])]);
    for (const [writes, accesses] of this.c.races) {
      const accessed = spans(accesses);
      for (const [kind, { low, high }] of spans(writes)) {
        if (accessed.some(([other, span]) => other === kind && span.low < high && low < span.high)) {
          this.refuse("an expression that depends on the order of evaluation");
        }
      }
    }
  }
}
