import type { Action, Counterexample } from "@proofspace/certificate";
import {
  all,
  at,
  cellValue,
  constant,
  eq,
  type Formula,
  range,
  select,
  splitCell,
  type Valuation,
  variable,
} from "@proofspace/logic";
import { type Lasso, localName } from "@proofspace/program";
import type { Part } from "./machine.ts";
import { valuesOf } from "./observer.ts";
import { cellsReadAlong, type Position, type Turn } from "./positions.ts";
import { afterMove, type Edge, type Space, shortestPath } from "./space.ts";

/** A node at which runs start, with all initial values of the thread at each of its indices from 1. */
export type Roots = ReadonlyMap<number, readonly Valuation[]>;

export const actionOf = ({ thread, move }: Turn): Action => ({
  thread,
  step: move.step.id,
  choices: move.choices.map(constant),
});

/** Paths of a space with the sorting undone: threads keep the numbers of the indices at which they start. */
export class Run {
  private readonly root: number;
  readonly stem: readonly Turn[];
  private readonly loop: Turn[] = [];
  /** The index of each thread, and the globals' index 0. */
  private permutation: readonly number[];
  /** By thread, at the end of the stem. */
  readonly parts: readonly Part[];

  /** A shortest run to a node, and then along `last`, if it is given. */
  constructor(
    readonly space: Space,
    private readonly roots: Roots,
    private readonly end: number,
    last?: Edge,
  ) {
    const edgesOf = (node: number) => at(space.nodes, node).edges ?? [];
    const path = roots.has(end)
      ? []
      : (shortestPath(
          [...roots.keys()],
          edgesOf,
          (_, edge) => edge.target,
          (_, edge) => edge.target === end,
        ) ?? []);
    this.root = path[0]?.source ?? end;
    this.permutation = range(space.threads + 1);
    this.stem = this.follow(last ? [...path, last] : path);
    this.parts = this.permutation.map((threadIndex) => at(at(space.nodes, end).parts, threadIndex));
  }

  /** The thread that is now at this index. */
  threadAt(threadIndex: number): number {
    return this.permutation.indexOf(threadIndex);
  }

  private follow(path: readonly Edge[]): Turn[] {
    return path.map(({ mover, move, permutation }) => {
      const thread = this.threadAt(mover);
      this.permutation = this.permutation.map((threadIndex) => at(permutation, threadIndex));
      return { thread, move };
    });
  }

  /**
   * Adds a cycle as the loop, as often as it takes for every thread to be as it was, and not just the environment as a
   * whole.
   */
  close(cycle: readonly Edge[]): this {
    const labels = this.space.labels(at(this.space.nodes, this.end));
    const before = this.permutation;
    do {
      this.space.solver.charge(cycle.length * this.space.threads);
      for (const turn of this.follow(cycle)) this.loop.push(turn);
    } while (this.permutation.some((threadIndex, thread) => labels[threadIndex] !== labels[at(before, thread)]));
    return this;
  }

  /** So many rounds of the loop's steps, with any of the sampled choices, each with the state before it. */
  rounds(count: number): Position[] | undefined {
    let { parts } = this;
    const positions: Position[] = [];
    for (const _ of range(count)) {
      for (const { thread, move } of this.loop) {
        this.space.solver.charge(1);
        const alike = this.space.machine
          .moves(at(parts, 0), at(parts, thread))
          .filter(({ step }) => step === move.step);
        const next = alike.find(({ choices }) => `${choices}` === `${move.choices}`) ?? alike[0];
        if (!next) return undefined;
        positions.push({ thread, move: next, parts });
        parts = afterMove(parts, thread, next);
      }
    }
    return positions;
  }

  lasso(): Lasso {
    const letters = (turns: readonly Turn[]) => turns.map(({ thread, move }) => ({ thread, step: move.step.id }));
    return { threads: this.space.threads, stem: letters(this.stem), loop: letters(this.loop) };
  }

  /** All of a counterexample but its ending. */
  opening(): Omit<Counterexample, "ending"> {
    const { machine, threads } = this.space;
    const { indexer, constants, program, counts } = machine.instance;
    const initial = new Map<string, bigint>();
    for (const [index, values] of (this.roots.get(this.root) ?? []).entries()) {
      for (const name of indexer.globals) if (!machine.arrays.has(name)) initial.set(name, values.get(name) ?? 0n);
      for (const [name, value] of values) if (splitCell(name)) initial.set(name, value);
      for (const name of indexer.locals) initial.set(localName(name, index + 1), values.get(name) ?? 0n);
    }
    for (const name of constants.keys()) initial.delete(name);
    return {
      kind: "counterexample",
      threads,
      ...(program.kinds && { counts }),
      initial,
      stem: this.stem.map(actionOf),
    };
  }

  /** That the integers which matter, and the cells which the loop reads, are as at the end of the stem. */
  private state(): Formula {
    const { machine } = this.space;
    const integers = this.parts.flatMap((part, thread) =>
      [...part.values]
        .filter(([name]) => !splitCell(name))
        .map(([name, value]) => machine.instance.indexer.formula(eq(variable(name), value), thread)),
    );
    const read = machine.arrays.size === 0 ? [] : cellsReadAlong(this.space, this.rounds(1) ?? []);
    const cells = read.map(({ array, index }) =>
      eq(select(variable(array), index), cellValue(valuesOf(this.parts), array, index)),
    );
    return all([...integers, ...cells]);
  }

  /** For a run that ends in a failure, or whose loop brings back the values that matter. */
  counterexample(): Counterexample {
    if (this.loop.length === 0) return { ...this.opening(), ending: { kind: "failure" } };
    return { ...this.opening(), ending: { kind: "loop", set: this.state(), actions: this.loop.map(actionOf) } };
  }
}
