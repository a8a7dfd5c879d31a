import { memo, range, type Solver } from "@proofspace/logic";
import { type Program, type Question, type Step, stepsOf } from "@proofspace/program";
import type { Basis } from "../basis.ts";
import type { Bits } from "./bits.ts";
import { Facts } from "./facts.ts";
import { type Move, Post } from "./post.ts";
import type { Table, View, ViewInstance } from "./table.ts";

/** More than any move's number of threads, so that a move's parts are the digits of its key. */
const RADIX = 16;

/** A view, said of threads 1 to `width`. */
export const inPlace = (view: View, width: number): ViewInstance => ({ view, threads: range(width, 1) });

/** The proof space that a basis generates, read forwards: what it derives after a word follows from each move in turn. */
export class Space {
  readonly program: Program;
  readonly steps: readonly Step[];
  /** The steps that write a global. */
  readonly interference: readonly Step[];
  readonly facts: Facts;
  private readonly posts = new Map<number, Post>();
  private readonly interfering: ReadonlySet<number>;

  constructor(
    question: Question,
    basis: Basis,
    readonly solver: Solver,
  ) {
    this.program = question.program;
    this.steps = stepsOf(question);
    this.facts = new Facts(basis);
    const globals = this.program.variables.filter(({ scope }) => scope === "global");
    this.interference = this.steps.filter(({ updates }) => globals.some(({ name }) => updates.has(name)));
    this.interfering = new Set(this.interference.map(({ id }) => id));
  }

  /** If it does not, the frame triples carry all facts about other threads across it. */
  writesGlobals(command: number): boolean {
    return this.interfering.has(command);
  }

  post(move: Move): Post {
    const key = (move.command * RADIX + move.mover) * RADIX + move.width;
    return memo(this.posts, key, () => new Post(this.program, this.facts, move, this.solver));
  }

  factsOf(sources: readonly ViewInstance[]): Bits {
    return sources.reduce((facts, { view, threads }) => facts | this.facts.embed(view.facts, threads), 0n);
  }

  /** What is derived about these threads after the move, or undefined if that is `false`. */
  derive(sources: readonly ViewInstance[], move: Move, threads: readonly number[]): Bits | undefined {
    this.solver.charge(3 + 2 * sources.length);
    const facts = this.post(move).apply(this.factsOf(sources));
    return facts === undefined ? undefined : this.facts.project(facts, threads);
  }

  /** Makes the move, and records in the table that it leads to `false`, or to the view that `place` gives. */
  infer(
    table: Table,
    sources: readonly ViewInstance[],
    move: Move,
    threads: readonly number[],
    place: (facts: Bits) => View,
  ): void {
    const facts = this.derive(sources, move, threads);
    const view = facts === undefined ? undefined : place(facts);
    table.inferences.push({ sources, move, target: view && { view, threads } });
  }
}
