import { type Formula, isFalse, isTrue, not, type Term } from "@proofspace/logic";
import type { Location, Position } from "@proofspace/program";
import { Unsupported } from "../../errors.ts";
import { type Edge, type Effect, edgeOf } from "../graph/edges.ts";
import { MAX_EDGES, MAX_NESTING } from "../limits.ts";

export type Move = Partial<Omit<Edge, "source" | "target">>;

/** Where control is when a test has held, and when it has failed. A list is empty if that cannot happen. */
export interface Outcome {
  readonly yes: readonly number[];
  readonly no: readonly number[];
}

/** Builds a graph edge by edge, from the location `here`. */
export class Flow {
  readonly locations: Location[] = [];
  edges: Edge[] = [];
  position: Position = { line: 1, column: 1 };
  here = this.location();
  private asides = 0;

  location(location: Location = {}): number {
    return this.locations.push(location) - 1;
  }

  link(source: number, target: number, move: Move = {}): void {
    if (this.edges.length >= MAX_EDGES) {
      throw new Unsupported(`a program of more than ${MAX_EDGES} operations, with its calls inlined`, this.position);
    }
    this.edges.push(edgeOf(source, target, move.position ?? this.position, move));
  }

  /** Goes on by any one of the moves. */
  step(...moves: Move[]): void {
    const target = this.location();
    for (const move of moves) this.link(this.here, target, move);
    this.here = target;
  }

  assign(updates: Iterable<readonly [string, Term]>): void {
    this.step({ updates: new Map(updates) });
  }

  perform(effect: Effect): void {
    this.step({ effect });
  }

  /** Falls through to a location. */
  enter(target: number, move?: Move): void {
    this.link(this.here, target, move);
    this.here = target;
  }

  /** Leaves for a location. What follows is unreachable until it is given a label. */
  jump(target: number, move?: Move): void {
    this.link(this.here, target, move);
    this.here = this.location();
  }

  /** Goes on from all of these locations. */
  resume(sources: readonly number[]): void {
    const only = sources.length === 1 ? sources[0] : undefined;
    this.here = only ?? this.location();
    if (only === undefined) for (const source of sources) this.link(source, this.here);
  }

  branch(condition: Formula): Outcome {
    const follow = (guard: Formula) => {
      if (isFalse(guard)) return [];
      if (isTrue(guard)) return [this.here];
      const target = this.location();
      this.link(this.here, target, { guard });
      return [target];
    };
    return { yes: follow(condition), no: follow(not(condition)) };
  }

  /** Runs through pieces that were built aside. */
  splice(pieces: readonly { start: number; end: number; edges: readonly Edge[] }[]): void {
    for (const { start, end, edges } of pieces) {
      this.jump(start);
      for (const edge of edges) this.edges.push(edge);
      this.here = end;
    }
  }

  /** Builds a piece of graph that is no part of the code at hand. */
  aside<T>(build: () => T): { value: T; start: number; end: number; edges: Edge[] } {
    const { here, edges, position } = this;
    if (++this.asides > MAX_NESTING / 3) throw new Unsupported("initialisers that are nested this deeply", position);
    const start = this.location();
    [this.here, this.edges] = [start, []];
    try {
      return { value: build(), start, end: this.here, edges: this.edges };
    } finally {
      this.asides--;
      [this.here, this.edges, this.position] = [here, edges, position];
    }
  }
}
