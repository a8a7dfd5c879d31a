import type { Action, Counterexample } from "@proofspace/certificate";
import { all, at, constant, range, type Valuation } from "@proofspace/logic";
import { Indexer, type Lasso, localName, type Program } from "@proofspace/program";
import { TRIAL_ROUNDS } from "../budgets.ts";
import type { Move, Part } from "./machine.ts";
import { afterMove, type Edge, type Space, shortestPath } from "./space.ts";

/** A node at which runs start, with all initial values of the thread at each of its indices from 1. */
export type Roots = ReadonlyMap<number, readonly Valuation[]>;

interface Turn {
  readonly thread: number;
  readonly move: Move;
}

const actionOf = ({ thread, move }: Turn): Action => ({
  thread,
  step: move.step.id,
  choices: move.choices.map(constant),
});

/** Paths of a space with the sorting undone: threads keep the numbers of the indices at which they start. */
export class Run {
  private readonly root: number;
  private readonly stem: readonly Turn[];
  private readonly loop: Turn[] = [];
  /** The index of each thread, and the globals' index 0. */
  private permutation: readonly number[];
  /** By thread, at the end of the stem. */
  private readonly parts: readonly Part[];

  /** A shortest run to a node, and then along `last`, if it is given. */
  constructor(
    private readonly space: Space,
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

  private follow(path: readonly Edge[]): Turn[] {
    return path.map(({ mover, move, permutation }) => {
      const thread = this.permutation.indexOf(mover);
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

  /** Whether the loop's steps can be taken many times over, with any of the sampled choices. */
  survives(): boolean {
    let { parts } = this;
    for (const _ of range(TRIAL_ROUNDS)) {
      for (const { thread, move } of this.loop) {
        this.space.solver.charge(1);
        const alike = this.space.machine
          .moves(at(parts, 0), at(parts, thread))
          .filter(({ step }) => step === move.step);
        const next = alike.find(({ choices }) => `${choices}` === `${move.choices}`) ?? alike[0];
        if (!next) return false;
        parts = afterMove(parts, thread, next);
      }
    }
    return true;
  }

  lasso(): Lasso {
    const letters = (turns: readonly Turn[]) => turns.map(({ thread, move }) => ({ thread, step: move.step.id }));
    return { threads: this.space.threads, stem: letters(this.stem), loop: letters(this.loop) };
  }

  /** For a run that ends in a failure, or whose loop brings back the values that matter. */
  counterexample(program: Program): Counterexample {
    const indexer = new Indexer(program);
    const initial = new Map<string, bigint>();
    for (const [index, values] of (this.roots.get(this.root) ?? []).entries()) {
      for (const name of indexer.globals) initial.set(name, values.get(name) ?? 0n);
      for (const name of indexer.locals) initial.set(localName(name, index + 1), values.get(name) ?? 0n);
    }
    const set = all(this.parts.map((part, thread) => indexer.formula(this.space.machine.describe(part), thread)));
    const ending =
      this.loop.length > 0
        ? ({ kind: "loop", set, actions: this.loop.map(actionOf) } as const)
        : ({ kind: "failure" } as const);
    return { kind: "counterexample", threads: this.space.threads, initial, stem: this.stem.map(actionOf), ending };
  }
}
