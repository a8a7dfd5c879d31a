// A symbolic state of a C program: a finite heap of objects, in which every integer is a term and every pointer names its object.
import type { Term } from "@proofspace/logic";
import type { Address, Block, RecursiveCall } from "../graph/edges.ts";
import type { IntegerType, Type } from "../lower/types.ts";

/** Bases above 0 number the objects of the heap, and those below `FOREIGN` are functions. */
export const NULL = 0;
/** A pointer of which nothing is known. It may point to any object that has escaped, and to no other. */
export const FOREIGN = -1;

/** Some bytes at a constant offset. They hold the terms of a scalar, or else nothing that is known. */
export interface Cell {
  readonly bytes: number;
  readonly type?: Type;
  readonly terms: readonly Term[];
}

/** The integer that was last seen at a moving offset, which the program spells `source`. */
export interface Element {
  readonly source: Term;
  readonly offset: Term;
  readonly type: IntegerType;
  readonly value: Term;
}

/** A place in an array that holds zero. */
export interface Terminator {
  readonly offset: Term;
  readonly bytes: number;
}

/**
 * A list or a tree of `nodes` objects, one or more, that only its root is pointed to. Each link of each node is null or
 * leads to another node, but for one that holds `exit`.
 */
export interface Segment {
  readonly nodes: Term;
  readonly links: ReadonlyMap<number, Cell>;
  readonly exit?: Address;
  /** In a list, some integers of the last node. The root has cells at the same offsets. */
  readonly last: ReadonlyMap<number, Term>;
}

export interface HeapObject {
  readonly block: Block;
  /** Objects of one kind are treated alike, and may be nodes of one segment. */
  readonly kind: string;
  readonly size: Term;
  /** Nothing is known of the contents of an object that has `escaped`. */
  status: "alive" | "escaped" | "dead";
  /** They do not overlap. Each pointer to an object that has not escaped is in a variable, a cell or an exit. */
  cells: Map<number, Cell>;
  /** The bytes in no cell. `fresh` ones have never been read or written. */
  rest: "fresh" | "zero" | "unknown";
  elements: readonly Element[];
  terminator?: Terminator;
  /** If present, the object stands for all of the segment, and its cells are the root's but for the links. */
  segment?: Segment;
  /** The one path that may change it in place. */
  owner?: object;
}

/** A recursive call that is under way, with its caller's own variables. */
export interface Activation {
  readonly call: RecursiveCall;
  readonly values: ReadonlyMap<string, Term>;
}

export interface State {
  readonly location: number;
  /** The variables of the lowered graph. A pointer's base is always a constant. */
  readonly values: Map<string, Term>;
  readonly heap: Map<number, HeapObject>;
  readonly stack: readonly Activation[];
  /** The recursive call that lies below the stack, if one does. Its `context` numbers the shape in which it began. */
  readonly bottom?: { readonly call: RecursiveCall; readonly context?: number };
}

/** Variables that a summary of a call adds: an object that the caller can still reach, and a value at the entry. */
export const CUTPOINT = "#cutpoint";
export const AT_ENTRY = "#entry";

export function baseOf({ base }: Address): number {
  return Number(base.constant);
}

export function addressIn({ type, terms: [base, offset] }: Cell): Address | undefined {
  return type?.kind === "pointer" && base && offset ? { base, offset } : undefined;
}

/** The pointers that an object holds, in the order of their offsets. */
export function pointersIn({ cells, segment, block }: HeapObject): Address[] {
  const held = block.storage === "literal" ? [] : sortedCells(cells).flatMap(([, cell]) => addressIn(cell) ?? []);
  return segment?.exit ? [...held, segment.exit] : held;
}

export function sortedCells<T>(cells: ReadonlyMap<number, T>): [number, T][] {
  return [...cells].sort(([a], [b]) => a - b);
}

/** The objects that can be reached from these, breadth first, without passing one that `stops`. */
export function reachableFrom(heap: State["heap"], roots: Iterable<number>, stops?: ReadonlySet<number>): Set<number> {
  const reached = new Set([...roots].filter((id) => id > NULL));
  for (const id of reached) {
    if (stops?.has(id)) continue;
    for (const pointer of pointersIn(heap.get(id) as HeapObject))
      if (baseOf(pointer) > NULL) reached.add(baseOf(pointer));
  }
  return reached;
}
